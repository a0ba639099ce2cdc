from typing import Any

from django.conf import settings
from django.http import HttpRequest

from cortex.accounts.actions.workspaces import may_create_workspaces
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
        "can_create_workspace": may_create_workspaces(actor),
        "is_admin": actor.has_tier(workspace.id, Tier.ADMIN),
    }


def installation(request: HttpRequest) -> dict[str, Any]:
    """What the operator has turned on."""
    return {
        "mail_is_on": settings.MAIL_IS_ON,
        "oidc_name": settings.OIDC_NAME,
        "max_upload_bytes": settings.MAX_UPLOAD_BYTES,
    }
