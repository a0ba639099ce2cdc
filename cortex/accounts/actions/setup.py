"""The one-time link that creates an installation's first admin."""

from django.db import transaction
from django.utils.text import slugify

from cortex.accounts import names
from cortex.accounts.actions.principals import create_principal
from cortex.accounts.actions.workspaces import create_workspace
from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal, SetupLink, Tier, Workspace
from cortex.core.errors import duplicate, not_found
from cortex.core.locks import hold_lock
from cortex.core.secrets import digest, new_secret


@transaction.atomic
def issue_setup_token(*, keep_earlier: bool = False) -> str | None:
    """A token that replaces any earlier one unless told to keep them, or None if there is an admin."""
    hold_lock("members")
    if Principal.objects.filter(is_first_admin=True).exists():
        return None
    token = new_secret()
    if not keep_earlier:
        SetupLink.objects.all().delete()
    SetupLink.objects.create(digest=digest(token))
    return token


def require_setup_token(token: str) -> None:
    if not SetupLink.objects.filter(digest=digest(token)).exists():
        raise not_found("setup link. It was used, or a later start of the server replaced it")


@transaction.atomic
def create_first_admin(
    *, token: str, handle: str, password: str, workspace_name: str, display_name: str = "", email: str = ""
) -> tuple[Principal, Workspace]:
    hold_lock("members")
    require_setup_token(token)
    system = Actor.system()
    name = names.NAME.clean("workspace_name", workspace_name)
    slug = slugify(name)[: names.SLUG.maximum].strip("-_") or "team"
    # An import may have made this workspace before anyone signed up.
    workspace = Workspace.objects.filter(slug=slug).first()
    if workspace and workspace.is_sample:
        raise duplicate("workspace_name", "The sample workspace has this name.")
    workspace = workspace or create_workspace(actor=system, slug=slug, name=name)
    admin = create_principal(
        actor=system,
        workspace_id=workspace.id,
        handle=handle,
        display_name=display_name,
        email=email,
        password=password,
        tier=Tier.ADMIN,
    )
    return admin, workspace
