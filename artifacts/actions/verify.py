from django.db import transaction

from artifacts import limits
from artifacts.models import Artifact, Verification
from artifacts.references import Reference, Type, require_target, visible_targets
from artifacts.selectors import numbered_version
from artifacts.steps.files import bind_file
from artifacts.steps.flags import refresh_flags
from artifacts.steps.locking import lock_artifact_and_supersession, require_version, store
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.assets.models import Binding
from cortex.core.validation import clean_choice


@transaction.atomic
def verify(
    *,
    actor: Actor,
    artifact_id: str,
    status: str,
    evidence_link: str,
    notes: str = "",
    version: int | None = None,
    expected_version: int | None = None,
) -> Artifact:
    """Record that a version, the latest by default, was found right or wrong. The status stays as it is."""
    artifact = lock_artifact_and_supersession(actor, artifact_id)
    actor.require_tier(artifact.workspace_id, Tier.MEMBER)
    require_version(artifact, expected_version)
    reference = Reference.parse(evidence_link).cleaned("evidence_link")
    require_target(artifact, reference, visible_targets(actor, artifact.workspace_id, [reference]), "evidence_link")

    verification = artifact.verification = Verification.objects.create(
        artifact=artifact,
        version=artifact.version if version is None else numbered_version(artifact, version).number,
        status=clean_choice("status", status, Verification.Outcome),
        evidence_link=reference.ref,
        notes=limits.REMARK.clean("notes", notes),
        verified_by=actor.principal,
        verified_at=artifact.moment,
    )
    if reference.type == Type.ASSET:
        bind_file(actor, artifact, Binding.Domain.VERIFICATION, verification.id, reference.ref, field="evidence_link")
    store(artifact)
    actor.record("artifact.verified", artifact, outcome=verification.status, version=verification.version)
    refresh_flags(actor, artifact)
    return artifact
