from cortex.accounts.models import Tier, Workspace
from cortex.core.errors import invalid
from cortex.web.entry.throttling import throttle
from cortex.web.request import PageRequest, open_workspace


def administer(request: PageRequest, slug: str) -> Workspace:
    workspace = open_workspace(request, slug)
    request.actor.require_tier(workspace.id, Tier.ADMIN)
    return workspace


def require_current_password(request: PageRequest, password: str) -> None:
    """Someone who signs in only through a provider has none to give."""
    throttle(request, "change_password")
    person = request.actor.principal
    if person.has_usable_password() and not person.check_password(password):
        raise invalid("current_password", "This isn’t your current password.")
