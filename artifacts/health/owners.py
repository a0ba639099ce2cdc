from django.db.models import Exists, OuterRef, Q

from cortex.accounts.models import Membership, Tier
from cortex.core.sensitivity import Sensitivity


def owner_is_gone() -> Q:
    """The owner has left, is deactivated, is below T2, or has no clearance for a sensitive artifact."""
    fit = Membership.objects.filter(
        workspace_id=OuterRef("workspace_id"),
        principal_id=OuterRef("owner_id"),
        principal__is_active=True,
        tier__gte=Tier.MEMBER,
    )
    cleared = fit.filter(Q(has_clearance=True) | Q(tier=Tier.ADMIN))
    return ~Q(Exists(fit)) | (~Q(sensitivity=Sensitivity.NORMAL) & ~Q(Exists(cleared)))
