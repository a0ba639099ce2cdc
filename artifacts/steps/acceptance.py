from datetime import datetime

from artifacts.models import Acceptance, Artifact
from cortex.accounts.models import Principal


def record_acceptance(
    artifact: Artifact, *, by: Principal | None, notes: str = "", at: datetime | None = None
) -> Acceptance:
    """Put the latest text in force; `by` is None for an import. The caller sets the status and saves."""
    acceptance = Acceptance.objects.create(
        artifact=artifact,
        version=artifact.version,
        sha256=artifact.latest_version.sha256,
        accepted_by=by,
        accepted_at=at or artifact.moment,
        is_imported=by is None,
        notes=notes,
        evidence=list(artifact.evidence.current().values("type", "ref")),
        votes=list(artifact.votes.order_by("cast_at").values("principal_id", "value", "version")),
    )
    artifact.acceptance, artifact.accepted_version = acceptance, artifact.latest_version
    return acceptance
