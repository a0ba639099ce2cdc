from django.db import transaction
from django.db.models import Q, RestrictedError

from artifacts.lifecycle import Who, require_role
from artifacts.models import Artifact, Status, Verification
from artifacts.steps.flags import refresh_citation_flags
from artifacts.steps.locking import lock_artifact_and_supersession, require_version
from cortex.accounts.actor import Actor
from cortex.assets.bindings import unbind_all
from cortex.core.errors import wrong_state
from cortex.core.history import erasing_history


@transaction.atomic
def delete_draft(*, actor: Actor, artifact_id: str, expected_version: int | None = None) -> None:
    """Erase a draft that never entered review, with its versions and its thread. The event log keeps a trace."""
    artifact = lock_artifact_and_supersession(actor, artifact_id)
    require_deletable(actor, artifact)
    require_version(artifact, expected_version)
    actor.record("artifact.deleted", artifact)
    thread, thread_id = artifact.thread, artifact.thread_id
    still_cited = wrong_state(f"Another artifact refers to {artifact.key} or its discussion. Deprecate it instead.")
    cites_it = Q(evidence_link__in=[artifact.id, thread.id]) | Q(evidence_link__in=thread.comments.values("id"))
    if Verification.objects.filter(cites_it).exclude(artifact=artifact).exists():
        raise still_cited
    try:
        with erasing_history():
            artifact.delete()
            thread.delete()
    except RestrictedError:
        raise still_cited from None
    unbind_all(artifact_id, thread_id)
    refresh_citation_flags(actor, artifact.workspace_id, [], [artifact_id])


def require_deletable(actor: Actor, artifact: Artifact) -> None:
    require_role(actor, artifact, Who.OWNER)
    past_statuses = set(artifact.transitions.values_list("to_status", flat=True))
    if artifact.status != Status.DRAFT or not past_statuses <= {Status.DRAFT, Status.DEPRECATED}:
        raise wrong_state("Only a draft that was never proposed can be deleted. Deprecate it instead.")
