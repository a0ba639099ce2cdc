"""What a new draft starts from: its type's template, a predecessor, or something that it cites."""

from dataclasses import asdict
from typing import Any

from django.template.loader import render_to_string

from artifacts.models import Artifact
from artifacts.references import Reference, visible_targets
from cortex.accounts.actor import Actor
from cortex.accounts.models import Workspace
from cortex.core.errors import not_found
from cortex.discussions.models import Comment
from cortex.web.request import PageRequest


def starters() -> dict[str, str]:
    return {type: render_to_string(f"editor/starters/{type}.md") for type in Artifact.Type.values}


def with_starter(body: str, type: str) -> str:
    """A template replaces only an untouched template. Below typed text, it is added."""
    templates = starters()
    body, wanted = body.replace("\r\n", "\n"), templates.get(type, "")
    if not body.strip() or body in templates.values():
        return wanted
    return body if wanted in body else f"{body}\n\n{wanted}"


def starting_point(request: PageRequest, workspace: Workspace) -> dict[str, Any]:
    if request.method == "POST":
        return {}
    asked = {name: request.GET.get(name, "").replace("\0", "") for name in ("type", "supersedes", "cites")}
    type = asked["type"] if asked["type"] in Artifact.Type.values else Artifact.Type.ADR.value
    initial = {"type": type, "body_md": starters()[type]}
    if asked["supersedes"]:
        initial |= _successor_of(Artifact.objects.filter(workspace=workspace).fetch(request.actor, asked["supersedes"]))
    elif asked["cites"]:
        initial |= _citing(request.actor, workspace, asked["cites"])
    return initial


def _successor_of(predecessor: Artifact) -> dict[str, Any]:
    return {
        **asdict(predecessor.canonical_version.text),
        "type": predecessor.type,
        "subcortex_id": predecessor.subcortex_id,
        "tags": predecessor.tags,
        "sensitivity": predecessor.sensitivity,
        "supersedes_id": predecessor.id,
    }


def _citing(actor: Actor, workspace: Workspace, id: str) -> dict[str, Any]:
    reference = Reference.parse(id)
    target = visible_targets(actor, workspace.id, [reference]).get(reference.identity)
    if not target:
        raise not_found("thread, comment or observation")
    source = target.thread if isinstance(target, Comment) else target
    return {
        "title": source.title,
        "subcortex_id": getattr(source, "subcortex_id", None),
        "tags": getattr(source, "tags", []),
        "sensitivity": target.sensitivity,
        "evidence": {target.id: ""},
    }
