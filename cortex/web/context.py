from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest

from cortex.accounts.actions.workspaces import may_create_workspaces
from cortex.accounts.actor import Actor
from cortex.accounts.models import Subcortex, Tier
from cortex.accounts.prepared import prepared_for
from cortex.web.request import PageRequest, current_workspace, workspaces_of


def shell(request: PageRequest) -> dict[str, Any]:
    """What the frame around every page shows."""
    if not hasattr(request, "actor"):
        return {}
    actor, workspace = request.actor, current_workspace(request)
    if not workspace:
        return {"actor": actor}
    return {
        "actor": actor,
        "workspace": workspace,
        "workspaces": workspaces_of(actor),
        "membership": actor.memberships[workspace.id],
        "subcortex_names": tuple(_subcortexes(actor, workspace_id=workspace.id)),
        # Only these pages can be the sidebar's current one. All others share one rendering of it.
        "sidebar_address": request.get_full_path() if request.path.startswith("/w/") else "",
        "can_write": actor.has_tier(workspace.id, Tier.MEMBER),
        "can_create_workspace": may_create_workspaces(actor),
        "is_admin": actor.has_tier(workspace.id, Tier.ADMIN),
    }


@prepared_for
def _subcortexes(actor: Actor, *, workspace_id: str) -> QuerySet[Subcortex, tuple[str, str]]:
    rows = Subcortex.objects.visible_to(actor).filter(workspace_id=workspace_id, status=Subcortex.Status.ACTIVE)
    return rows.order_by("name").values_list("id", "name")


def installation(request: HttpRequest) -> dict[str, Any]:
    """What the operator has turned on."""
    return {
        "mail_is_on": settings.MAIL_IS_ON,
        "oidc_name": settings.OIDC_NAME,
        "max_upload_bytes": settings.MAX_UPLOAD_BYTES,
    }
