from datetime import datetime

from artifacts import limits
from artifacts.models import Artifact, Version
from artifacts.steps.files import bind_version
from artifacts.steps.rendering import hurry_rendering
from artifacts.text import ArtifactText
from cortex.accounts.actor import Actor
from cortex.core.diff import count_changed_lines


def add_version(
    actor: Actor, artifact: Artifact, text: ArtifactText, note: str = "", at: datetime | None = None
) -> Version:
    """Make this text the latest. The caller saves the artifact, and then calls `refresh_derived`."""
    version = new_version(actor, artifact, text, note, at)
    version.save()
    if artifact.version:  # A first version is bound by its creator, once the artifact has a thread and a number.
        bind_version(actor, artifact, version)
    make_latest(artifact, version)
    return version


def new_version(actor: Actor, artifact: Artifact, text: ArtifactText, note: str, at: datetime | None) -> Version:
    version = Version(
        artifact_id=artifact.id,
        number=artifact.version + 1,
        title=text.title,
        summary_md=text.summary_md,
        body_md=text.body_md,
        sha256=text.sha256,
        note=limits.VERSION_NOTE.clean("version_note", note),
        created_by=actor.principal,
        created_at=at or artifact.moment,
    )
    if artifact.dialect != Artifact.Dialect.GITHUB:
        version.rendering = Version.Rendering.PENDING
        hurry_rendering()
    version.render()
    if artifact.version:
        version.lines_added, version.lines_removed = count_changed_lines(artifact.latest_version.body_md, text.body_md)
    return version


def make_latest(artifact: Artifact, version: Version) -> None:
    artifact.latest_version = version
    artifact.version, artifact.title, artifact.summary_md = version.number, version.title, version.summary_md
    artifact.current_vote_score = 0
