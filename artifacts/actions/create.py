from collections.abc import Sequence
from datetime import date

from django.db import transaction

from artifacts import limits
from artifacts.models import Artifact, Move, Status
from artifacts.references import Reference
from artifacts.steps.derived import refresh_derived
from artifacts.steps.evidence import add_links
from artifacts.steps.files import bind_version
from artifacts.steps.numbers import take_number
from artifacts.steps.ownership import require_fit_owner
from artifacts.steps.supersession import intended_predecessor
from artifacts.steps.transitions import record_transition
from artifacts.steps.versions import add_version
from artifacts.text import ArtifactText
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.accounts.selectors import active_subcortex, referenced_workspace
from cortex.core.errors import invalid
from cortex.core.sensitivity import Sensitivity
from cortex.core.validation import clean_choice, clean_tags
from cortex.discussions.actions.threads import open_review_thread

INITIAL_STATUSES = (Status.DRAFT, Status.PROPOSED)


@transaction.atomic
def create_artifact(
    *,
    actor: Actor,
    workspace_id: str,
    subcortex_id: str,
    type: str,
    title: str,
    body_md: str,
    summary_md: str = "",
    status: str = Status.DRAFT,
    sensitivity: str = Sensitivity.NORMAL,
    tags: Sequence[str] = (),
    owner_id: str | None = None,
    evidence_links: Sequence[Reference] = (),
    supersedes_id: str | None = None,
    review_by_date: date | None = None,
    decided_on: date | None = None,
    dialect: str = Artifact.Dialect.GITHUB,
) -> Artifact:
    workspace = referenced_workspace(actor, workspace_id)
    actor.require_tier(workspace.id, Tier.MEMBER)
    actor.require_clearance_for(workspace.id, sensitivity)
    subcortex = active_subcortex(actor, subcortex_id, workspace_id=workspace.id)
    if status not in INITIAL_STATUSES:
        raise invalid("status", "A new artifact is a draft or proposed.", "invalid_choice")
    text = ArtifactText.new(title=title, summary_md=summary_md, body_md=body_md)

    artifact = Artifact(
        workspace=workspace,
        subcortex=subcortex,
        type=clean_choice("type", type, Artifact.Type),
        status=status,
        sensitivity=clean_choice("sensitivity", sensitivity, Sensitivity),
        tags=clean_tags(tags),
        dialect=clean_choice("dialect", dialect, Artifact.Dialect),
        review_by_date=review_by_date,
        decided_on=decided_on,
        owner_id=owner_id or actor.id,
        created_by=actor.principal,
    )
    require_fit_owner(artifact)
    if supersedes_id:
        # Nothing points at a new artifact yet, so no cycle can form and no lock is needed.
        artifact.will_supersede = intended_predecessor(actor, artifact, supersedes_id)

    add_version(actor, artifact, text, note="Initial version", at=artifact.created_at)
    artifact.thread = open_review_thread(
        actor=actor, artifact_id=artifact.id, subcortex=subcortex, title=text.title, sensitivity=sensitivity
    )
    artifact.number = take_number(subcortex, artifact.type)
    artifact.updated_at = artifact.moment = artifact.created_at
    artifact.save()
    bind_version(actor, artifact, artifact.latest_version)
    add_links(actor, artifact, evidence_links, most=limits.MAX_EVIDENCE_ON_CREATE)
    refresh_derived(artifact)
    record_transition(actor, artifact, Move.CREATE, at=artifact.created_at)
    return artifact
