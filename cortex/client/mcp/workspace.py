"""The one workspace that the tools work in."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cortex.client import Client, lookup
from cortex.client.connection import envelope
from cortex.client.mcp.results import Refusal
from cortex.client.shapes import Artifact


@dataclass(frozen=True)
class Workspace:
    client: Client
    name: str | None = None

    @cached_property
    def id(self) -> str:
        """Found on first use, so that an agent can start while Cortex is down. Samples never pass for the canon."""
        if named := lookup.workspace_id(self.client, self.name):
            return named
        rows = list(self.client.pages("/workspaces"))
        real = [row for row in rows if not row["is_sample"]]
        if len(real) != 1:
            slugs = ", ".join(row["slug"] for row in rows) or "none"
            raise Refusal("NOT_CONFIGURED", f"Start `cortex mcp` with --workspace. This key opens: {slugs}.")
        return str(real[0]["id"])

    def artifact(self, name: str, version: int | str | None = None) -> Artifact:
        return self.client.artifact(name, version=version, workspace=self.id)

    def artifact_id(self, name: str) -> str:
        return self.client.artifact_id(name, workspace=self.id)

    def search(self, **params: Any) -> Any:
        """One page, with its envelope."""
        return envelope(self.client.send("GET", "/artifacts", params={"workspace_id": self.id, **params}))

    def page_url(self, artifact_id: str) -> str:
        return f"{self.client.url}/artifacts/{artifact_id}"
