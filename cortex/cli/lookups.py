"""From the names that an operator types to the rows that they mean."""

from cortex.accounts import names
from cortex.accounts.models import Principal, Workspace
from cortex.accounts.selectors import only_real_workspace
from cortex.core.errors import bad_reference


def workspace_named(slug: str | None) -> Workspace:
    if slug is None:
        return only_real_workspace()
    if workspace := Workspace.objects.filter(slug=names.clean_slug(slug)).first():
        return workspace
    raise bad_reference("--workspace", f"There is no workspace {slug}. Create it with: cortex workspace add {slug}")


def find_principal(handle: str) -> Principal | None:
    return Principal.objects.exclude(kind=Principal.Kind.SYSTEM).filter(handle=names.clean_handle(handle)).first()


def principal_named(handle: str) -> Principal:
    if principal := find_principal(handle):
        return principal
    raise bad_reference("handle", f"No person or agent has the handle {handle}.")
