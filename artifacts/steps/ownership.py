from django.db.models import Q, QuerySet

from artifacts.models import Artifact
from cortex.accounts.models import Membership, Principal, Tier
from cortex.accounts.models.principal import SYSTEM_ID
from cortex.core.errors import Code, DomainError, bad_reference, invalid


def require_fit_owner(artifact: Artifact) -> None:
    """The owner has to be able to read and edit what they own."""
    members = Membership.objects.filter(workspace_id=artifact.workspace_id, principal__is_active=True)
    membership = members.filter(principal_id=artifact.owner_id).first()
    if membership is None:
        raise bad_reference("owner_id", "No such member of this workspace.")
    if membership.tier < Tier.MEMBER:
        raise invalid("owner_id", "An owner needs tier T2 (member) or higher.")
    if artifact.is_sensitive and not membership.is_cleared:
        message = "The owner of a sensitive artifact needs clearance."
        raise DomainError(Code.AUTHZ_SENSITIVITY_CLEARANCE, message, field="owner_id")


def fit_owners(artifact: Artifact) -> QuerySet[Principal]:
    """Everyone but its owner whom `require_fit_owner` would allow."""
    members = Membership.objects.filter(workspace_id=artifact.workspace_id, tier__gte=Tier.MEMBER)
    if artifact.is_sensitive:
        members = members.filter(Q(has_clearance=True) | Q(tier=Tier.ADMIN))
    people = Principal.objects.filter(id__in=members.values("principal_id"), is_active=True)
    return people.exclude(id=artifact.owner_id).order_by("display_name", "handle")


def is_unowned(artifact: Artifact) -> bool:
    """Imported before its workspace had an admin."""
    return artifact.owner_id == SYSTEM_ID
