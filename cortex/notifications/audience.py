"""Who can be told about something."""

from collections.abc import Iterable

from django.db.models import Q, QuerySet

from cortex.accounts.models import Membership, Principal, Subcortex, Tier
from cortex.core.sensitivity import Sensitivity


def readers(workspace_id: str, sensitivity: str) -> QuerySet[Membership]:
    members = Membership.objects.filter(
        workspace_id=workspace_id, principal__is_active=True, principal__is_sample=False
    )
    if sensitivity == Sensitivity.SENSITIVE:
        return members.filter(Q(has_clearance=True) | Q(tier=Tier.ADMIN))
    return members


def stewards(workspace_id: str, subcortex_id: str, sensitivity: str) -> set[str]:
    """The subcortex's own. Where it has none who could act on this, all of the workspace's."""
    able = readers(workspace_id, sensitivity).filter(tier__gte=Tier.STEWARD, principal__kind=Principal.Kind.HUMAN)
    everyone = set(able.values_list("principal_id", flat=True))
    return everyone & set(_named_by(subcortex_id)) or everyone


def _named_by(subcortex_id: str) -> Iterable[str]:
    return Subcortex.stewards.through.objects.filter(subcortex_id=subcortex_id).values_list("principal_id", flat=True)
