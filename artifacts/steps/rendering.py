"""A version always holds HTML that can be shown. That of the MkDocs dialect follows, from a task."""

from django.utils import timezone

from artifacts.models import Artifact, Version
from cortex.core.jobs import app, hurry


def hurry_rendering() -> None:
    hurry(app.signature("artifacts.tasks.render_pending"))  # By name, since the task is built on these steps.


def follow_dialect(artifact: Artifact) -> None:
    """After a locked artifact's dialect has changed. The caller then calls `refresh_derived`."""
    artifact.versions.update(rendering=Version.Rendering.PENDING, render_attempts=0, render_after=timezone.now())
    # What readers get needn't wait for the task, as GitHub's dialect is quick.
    for version in filter(None, (artifact.latest_version, artifact.accepted_version)):
        is_github = artifact.dialect == Artifact.Dialect.GITHUB
        version.rendering = Version.Rendering.GITHUB if is_github else Version.Rendering.PENDING
        version.render()
        version.save(update_fields=version.rendered_columns())
    hurry_rendering()
