from typing import Any

from cortex.accounts.models import Subcortex, Tier
from cortex.web.request import PageRequest, current_workspace, workspaces_of


def shell(request: PageRequest) -> dict[str, Any]:
    """What the frame around every page shows."""
    if not hasattr(request, "actor"):
        return {}
    actor, workspace = request.actor, current_workspace(request)
    if not workspace:
        return {"actor": actor}
    subcortexes = Subcortex.objects.visible_to(actor).filter(workspace=workspace, status=Subcortex.Status.ACTIVE)
    return {
        "actor": actor,
        "workspace": workspace,
        "workspaces": workspaces_of(actor),
        "membership": actor.memberships[workspace.id],
        "subcortexes": subcortexes.only("name").order_by("name"),
        "can_write": actor.has_tier(workspace.id, Tier.MEMBER),
        "is_admin": actor.has_tier(workspace.id, Tier.ADMIN),
    }
