"""`artifact_prepare` and `artifact_register`: from a file on the agent's machine to one in Cortex."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from secrets import token_hex
from tempfile import NamedTemporaryFile
from typing import IO, Annotated, Literal

from pydantic import Field

from cortex.client.mcp import paths
from cortex.client.mcp.file_reading import file_facts
from cortex.client.mcp.results import Json, Refusal, compact
from cortex.client.mcp.staging import Reservation, Staging, safe_name
from cortex.client.mcp.workspace import Workspace
from cortex.client.shapes import Asset

Kind = Literal[
    "document", "dataset", "code", "structured", "file", "text", "image", "audio", "video", "pdf", "spreadsheet",
    "archive", "json", "generated_image", "screenshot", "workspace_file", "directory_manifest", "unknown",
]  # fmt: skip
MimeType = Annotated[str | None, Field(description="By default, found from the content and the name.")]

_CATEGORIES = {"document", "dataset", "code", "structured"}
_BLOCK_BYTES = 1 << 20


@dataclass(frozen=True)
class FileWriting:
    workspace: Workspace
    roots: Sequence[Path]
    staging: Staging
    turn_id: str = field(default_factory=lambda: f"mcp_{token_hex(10)}")

    def artifact_prepare(
        self, displayName: str, kind: Kind | None = None, mimeType: MimeType = None, description: str | None = None
    ) -> str:
        """Reserve a temporary path for a file that you are about to make. Write to outputPath, then call
        artifact_register. This stores nothing, so never give the user that path as the result."""
        reserved = self.staging.reserve(displayName, kind=kind, mime_type=mimeType, description=description)
        return compact(
            {
                "outputPath": str(reserved.path),
                "outputDir": str(reserved.path.parent),
                "expiresAt": f"{reserved.expires_at:%Y-%m-%dT%H:%M:%SZ}",
                "displayName": reserved.path.name,
            }
        )

    def artifact_register(
        self,
        path: str,
        displayName: str | None = None,
        kind: Kind | None = None,
        mimeType: MimeType = None,
        description: str | None = None,
        preparedOutputPath: str | None = None,
    ) -> str:
        """Store a finished file from the project or from a prepared path, for the workspace's members to see.
        Its artifactId can then be evidence of type asset, and its pageUrl a link in Markdown."""
        file = self._locate(path)
        reserved = self.staging.find(self._locate(preparedOutputPath) if preparedOutputPath else file)
        if preparedOutputPath and reserved is None:
            raise Refusal("NOT_IN_STAGING", f"{preparedOutputPath} was registered, has expired or was never prepared.")
        defaults = reserved or Reservation(file)
        kind_or_category, description = kind or defaults.kind, description or defaults.description
        fields = {
            "file_name": safe_name(displayName or defaults.path.name),
            "media_type": mimeType or defaults.mime_type,
            "category" if kind_or_category in _CATEGORIES else "kind": kind_or_category,
            "metadata": description and {"description": description},
        }
        asset = self._upload(file, {name: value for name, value in fields.items() if value})
        use = {"version_id": asset["version_id"], "binding_kind": "agent_output", "direction": "output"}
        self.workspace.client.request("POST", f"/assets/{asset['id']}/bindings", json=use | {"turn_id": self.turn_id})
        if reserved:
            self.staging.release(reserved)
        if file.is_relative_to(self.staging.folder):
            with suppress(OSError, Refusal):  # It is stored, and the folder goes when the server ends.
                paths.remove(file)
        return compact(file_facts(asset) | {"pageUrl": asset["page_url"]})

    def _locate(self, path: str) -> Path:
        return paths.locate(path, [*self.roots, self.staging.folder])

    def _upload(self, file: Path, fields: Json) -> Asset:
        client, workspace_id = self.workspace.client, self.workspace.id
        # The file is opened once and copied, so what is sent is what was checked, even if it changes meanwhile.
        with self._open(file) as source, NamedTemporaryFile() as copy:
            limits = client.request("GET", "/assets/capabilities", params={"workspace_id": workspace_id})["upload"]
            while block := source.read(_BLOCK_BYTES):
                copy.write(block)
                if copy.tell() > (largest := limits["max_file_size_bytes"]):
                    raise Refusal("CONTENT_TOO_LARGE", f"A file can have at most {largest:,} bytes.")
            copy.flush()
            return client.upload(copy.name, workspace=workspace_id, **fields)

    def _open(self, file: Path) -> IO[bytes]:
        if file.is_relative_to(self.staging.folder) and not self.staging.find(file) and not os.path.lexists(file):
            raise Refusal("NOT_IN_STAGING", f"{file} was registered, has expired or was never prepared.")
        return paths.open_regular(file)
