"""What the tools answer with. It goes into a model's context, so nothing is said twice."""

import json
from collections.abc import Mapping
from typing import Any

from mcp.server.mcpserver.exceptions import ToolError

Json = dict[str, Any]

_NOT_IN_FORCE = {
    "draft": "It is a draft.",
    "proposed": "It is a proposal that nobody has accepted.",
    "deprecated": "It was withdrawn, with no replacement.",
}


class Refusal(ToolError):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(f"{code}: {message}")


def compact(result: Json) -> str:
    return json.dumps(result, ensure_ascii=False, separators=(",", ":"))


def standing(artifact: Mapping[str, Any], version: int | None = None) -> Json:
    """How every result about an artifact begins. `version` is the text that the result shows or has just made."""
    replacement = artifact["replacement"]
    version = version or artifact["accepted_version"]
    result = {
        "id": artifact["id"],
        "key": artifact["key"],
        "status": artifact["status"],
        "in_force": artifact["status"] == "accepted" and version == artifact["accepted_version"],
        "accepted_version": artifact["accepted_version"],
        "health": artifact["health"]["state"],
        "replacement": replacement and {name: replacement[name] for name in ("id", "key", "status")},
    }
    if reasons := artifact["health"]["reasons"]:
        result["health_reasons"] = [reason["message"] for reason in reasons]
    if artifact["has_pending_revision"]:
        result["pending_revision"] = artifact.get("latest_version", artifact["version"])
    if not result["in_force"]:
        result["warning"] = f"NOT IN FORCE. {_why_not(artifact, version)}"
    return result


def _why_not(artifact: Mapping[str, Any], version: int | None) -> str:
    if artifact["status"] == "accepted":
        return f"This is version {version}, and the accepted one is {artifact['accepted_version']}."
    if artifact["status"] != "superseded":
        return "It was rejected." if artifact["resolution"] == "rejected" else _NOT_IN_FORCE[artifact["status"]]
    replacement = artifact["replacement"]
    if replacement is None or replacement["status"] == "superseded":
        return "It was replaced by an artifact that you may not read."
    if replacement["status"] != "accepted":
        return f"It was replaced by {replacement['key']}, which is not in force either."
    return f"Read its replacement, {replacement['key']}."
