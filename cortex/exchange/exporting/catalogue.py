"""Where each artifact goes. Only what is listed here is ever named or linked to."""

import datetime
from collections import defaultdict
from dataclasses import dataclass

from artifacts.models import Artifact
from cortex.exchange.exporting.canon import Canon
from cortex.exchange.exporting.names import artifact_path, relative_link
from cortex.exchange.reading.exported import escape


@dataclass(frozen=True, slots=True)
class Listing:
    path: str
    key: str
    title: str
    status: str
    date: datetime.date | None
    subcortex_name: str
    type: str
    is_sensitive: bool
    successor_id: str | None

    def link_from(self, source: str, *, with_title: bool = True) -> str:
        text = f"{self.key} {escape(self.title)}" if with_title else self.key
        return f"[{text}]({relative_link(source, self.path)})"


class Catalogue:
    def __init__(self, canon: Canon) -> None:
        self.listings = {row.id: _listing(row) for batch in canon.batches(with_bodies=False) for row in batch}
        self.predecessors: dict[str, list[Listing]] = defaultdict(list)
        for listing in self.listings.values():
            if listing.successor_id:
                self.predecessors[listing.successor_id].append(listing)

    def successor_of(self, listing: Listing) -> Listing | None:
        return self.listings.get(listing.successor_id or "")

    def status_of(self, listing: Listing, source: str) -> str:
        """As MADR writes it."""
        successor = self.successor_of(listing)
        return f"superseded by {successor.link_from(source, with_title=False)}" if successor else listing.status


def _listing(artifact: Artifact) -> Listing:
    title = artifact.canonical_version.title
    return Listing(
        path=artifact_path(artifact, title),
        key=artifact.key,
        title=title,
        status=artifact.resolution or artifact.status,
        date=artifact.decided_on,
        subcortex_name=artifact.subcortex.name,
        type=artifact.type,
        is_sensitive=artifact.sensitivity == "sensitive",
        successor_id=artifact.superseded_by_id,
    )
