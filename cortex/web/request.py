"""Who is asking, and in which workspace."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest
from django.utils import timezone
from django_htmx.middleware import HtmxDetails

from artifacts.models import Artifact
from artifacts.selectors import fetch_artifact
from cortex.accounts.actor import Actor
from cortex.accounts.models import Workspace
from cortex.accounts.visibility import ContentQuerySet
from cortex.core.errors import not_found

LAST_WORKSPACE = "last_workspace_id"


class PageRequest(HttpRequest):
    """A signed-in person's request, as the middleware hands it to a view."""

    actor: Actor
    htmx: HtmxDetails


def workspaces_of(actor: Actor) -> list[Workspace]:
    """By name, with the samples last."""
    workspaces = [membership.workspace for membership in actor.memberships.values()]
    return sorted(workspaces, key=lambda workspace: (workspace.is_sample, workspace.name.casefold(), workspace.slug))


def current_workspace(request: PageRequest) -> Workspace | None:
    """The one last opened, or else the first."""
    if membership := request.actor.memberships.get(request.session.get(LAST_WORKSPACE, "")):
        return membership.workspace
    return next(iter(workspaces_of(request.actor)), None)


def open_workspace(request: PageRequest, slug: str) -> Workspace:
    for workspace in workspaces_of(request.actor):
        if workspace.slug == slug:
            return enter_workspace(request, workspace.id)
    raise not_found("workspace")


def page_rows(actor: Actor) -> ContentQuerySet[Any]:
    return Artifact.objects.select_related(
        "subcortex", "owner", "latest_version", "accepted_version", "acceptance__accepted_by"
    )


def open_artifact(
    request: PageRequest, artifact_id: str, rows_for: Callable[[Actor], ContentQuerySet[Any]] = page_rows
) -> Artifact:
    artifact = fetch_artifact(request.actor, artifact_id, rows_for)
    artifact.workspace = enter_workspace(request, artifact.workspace_id)
    return artifact


def enter_workspace(request: PageRequest, workspace_id: str) -> Workspace:
    """Make this the workspace that the page is framed by, and that `/` returns to."""
    workspace = request.actor.memberships[workspace_id].workspace
    if request.session.get(LAST_WORKSPACE) != workspace.id:  # Assigning would save the session on every read.
        request.session[LAST_WORKSPACE] = workspace.id
    timezone.activate(request.actor.principal.time_zone or workspace.time_zone)
    return workspace
