"""Every file of an export, one after another, for a folder or a zip to take."""

import hashlib
import json
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass

from artifacts.past.moments import AsOf
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier, Workspace
from cortex.assets.addresses import versions_named
from cortex.assets.blobs import open_verified
from cortex.assets.models import Blob
from cortex.assets.staging import blocks_of
from cortex.core.errors import Code, DomainError
from cortex.exchange.exporting.canon import Canon, snapshot
from cortex.exchange.exporting.catalogue import Catalogue
from cortex.exchange.exporting.index import indexes
from cortex.exchange.exporting.names import file_path
from cortex.exchange.exporting.page import Page
from cortex.exchange.reading.exported import FORMAT

MANIFEST = ".cortex-export.json"


@dataclass(frozen=True)
class Item:
    path: str
    size: int
    sha256: str
    blocks: Iterable[bytes]  # Read them before asking for the next item.

    @classmethod
    def of(cls, path: str, text: str) -> "Item":
        data = text.encode()
        return cls(path, len(data), hashlib.sha256(data).hexdigest(), [data])


def manifest_of(workspace: Workspace, digests: dict[str, str]) -> str:
    facts = {"format": FORMAT, "workspace": workspace.slug, "files": dict(sorted(digests.items()))}
    return json.dumps(facts, indent=2, ensure_ascii=False) + "\n"


class Export:
    """Its attributes tell what it held, once `items` has run."""

    def __init__(self, actor: Actor, workspace: Workspace, as_of: AsOf | None = None) -> None:
        actor.require_tier(workspace.id, Tier.READER)
        self.canon = Canon(actor, workspace, as_of)
        self.artifact_count = self.sensitive_count = 0
        self.blobs: dict[str, Blob] = {}
        self.damaged: list[str] = []
        self.digests: dict[str, str] = {}

    def items(self) -> Generator[Item, None, None]:
        """It holds a transaction open between items, so close it if you stop early."""
        with snapshot():
            catalogue = Catalogue(self.canon)
            yield from map(self._noted, self._pages(catalogue))
        # Bytes never change, and finding them damaged is a write, so they are read outside the snapshot.
        yield from map(self._noted, self._files())
        for path, text in indexes(self.canon, catalogue, self.damaged):
            yield self._noted(Item.of(path, text))
        yield Item.of(MANIFEST, manifest_of(self.canon.workspace, self.digests))

    def _noted(self, item: Item) -> Item:
        self.digests[item.path] = item.sha256
        return item

    def _pages(self, catalogue: Catalogue) -> Iterator[Item]:
        for batch in self.canon.batches(with_bodies=True):
            evidence = self.canon.evidence_of(batch)
            named = {each.file.id for cited in evidence.values() for each in cited if each.file}
            for version in (artifact.canonical_version for artifact in batch):
                named |= versions_named(f"{version.summary_md}\n{version.body_md}")
            files = self.canon.files(named).in_bulk()
            paths = {id: file_path(file.blob, file.file_name) for id, file in files.items()}
            for artifact in batch:
                page = Page(artifact, evidence[artifact.id], catalogue, paths)
                yield Item.of(page.listing.path, page.render())
                self.blobs |= {paths[id]: files[id].blob for id in page.used_files}
                self.artifact_count += 1
                self.sensitive_count += page.listing.is_sensitive

    def _files(self) -> Iterator[Item]:
        if self.blobs:
            yield Item.of("files/.gitattributes", "# Git must not convert these files' line ends.\n* -text\n")
        for path, blob in sorted(self.blobs.items()):
            try:
                file = open_verified(blob)
            except DomainError as error:
                if error.code != Code.ASSET_INTEGRITY_MISMATCH:
                    raise
                self.damaged.append(path)
                continue
            with file:
                yield Item(path, blob.size, blob.sha256, blocks_of(file))
