"""From the names that people use (ADR-0042, a slug) to IDs."""

import re

from cortex.client.connection import Connection
from cortex.client.errors import NOT_FOUND, AmbiguousKey, CortexError
from cortex.client.shapes import ArtifactHit, Subcortex

_KEY = re.compile(r"[a-z]+[- ]?[0-9]+", re.IGNORECASE)
_PAGE = re.compile(r"https?://[^?#]+/artifacts/(artifact_[0-9A-Za-z]{26})/?(#.*)?")


def is_id(prefix: str, text: str) -> bool:
    return bool(re.fullmatch(f"{prefix}_[0-9A-Za-z]{{26}}", text))


def is_key(text: str) -> bool:
    return bool(_KEY.fullmatch(text.strip()))


def checked_id(prefix: str, text: str) -> str:
    """An ID goes into a path, where other text could name another route."""
    if not is_id(prefix, text):
        raise CortexError(f"{text!r} is not an ID that starts with {prefix}_.", code=NOT_FOUND)
    return text


def workspace_id(api: Connection, name: str | None) -> str | None:
    if not name or is_id("workspace", name):
        return name or None
    ids: dict[str, str] = {row["slug"]: row["id"] for row in api.pages("/workspaces")}
    if name.lower() not in ids:
        raise CortexError(f"This key opens no workspace named {name}. It opens: {', '.join(ids)}.", code=NOT_FOUND)
    return ids[name.lower()]


def subcortexes(api: Connection, name: str | None, workspace: str | None) -> list[Subcortex]:
    """Those of that name, or without one the active ones. Never none."""
    rows: list[Subcortex] = list(api.pages("/subcortexes", workspace_id=workspace_id(api, workspace)))
    found = [row for row in rows if (_names(name, row["id"], row["slug"]) if name else row["status"] == "active")]
    if not found:
        raise CortexError(f"There is no subcortex {name or 'to write in'}.", code=NOT_FOUND)
    return found


def subcortex(api: Connection, name: str | None, workspace: str | None) -> Subcortex:
    """The only one that fits. Unless a workspace is named, samples count only if nothing else does."""
    found = subcortexes(api, name, workspace)
    if len(found) == 1:
        return found[0]
    spaces = {row["id"]: row for row in api.pages("/workspaces")}
    real = [row for row in found if not spaces[row["workspace_id"]]["is_sample"]]
    if len(real) == 1:
        return real[0]
    choices = ", ".join(f"{spaces[row['workspace_id']]['slug']}/{row['slug']}" for row in found)
    raise CortexError(f"Say which workspace and subcortex you mean: {choices}.", code="VALIDATION_ERROR")


def artifact_id(api: Connection, name: str, workspace: str | None, subcortex: str | None) -> str:
    name = name.strip()
    if is_id("artifact", name):
        return name
    if page := _PAGE.fullmatch(name):  # Only its ID is used: nothing is sent to that address.
        return page[1]
    if not is_key(name):
        raise CortexError(f"{name!r} is neither an artifact's ID nor a key such as ADR-0042.", code=NOT_FOUND)
    rows = api.pages("/artifacts", key=name, workspace_id=workspace_id(api, workspace), sort="created_at")
    found: list[ArtifactHit] = [
        row for row in rows if not subcortex or _names(subcortex, row["subcortex_id"], row["subcortex"]["slug"])
    ]
    if len(found) == 1:
        return found[0]["id"]
    if not found:
        place = "/".join(filter(None, (workspace, subcortex)))
        raise CortexError(f"There is no {name}{f' in {place}' if place else ''} that this key can see.", code=NOT_FOUND)
    slugs = {row["id"]: row["slug"] for row in api.pages("/workspaces")}
    lines = [
        f"  {row['id']}  {slugs[row['workspace_id']]}/{row['subcortex']['slug']}  {row['title']} ({row['status']})"
        for row in found
    ]
    advice = f"{found[0]['key']} names {len(found)} artifacts. Give an ID, or the workspace and subcortex:"
    raise AmbiguousKey("\n".join([advice, *lines]), found)


def _names(name: str, id: str, slug: str) -> bool:
    return name == id or name.lower() == slug
