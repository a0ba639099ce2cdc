"""The README that GitHub shows for the folder."""

import posixpath
from collections import defaultdict
from collections.abc import Iterator, Sequence

from artifacts.models import Artifact
from cortex.exchange.exporting.canon import Canon
from cortex.exchange.exporting.catalogue import Catalogue, Listing
from cortex.exchange.exporting.names import relative_link
from cortex.exchange.reading.exported import INDEX_MARK, escape

README = "README.md"
MOST_IN_ONE_INDEX = 1000  # Beyond that, each folder lists its own.


def indexes(canon: Canon, catalogue: Catalogue, damaged: Sequence[str]) -> Iterator[tuple[str, str]]:
    folders = defaultdict(list)
    for listing in catalogue.listings.values():
        folders[posixpath.dirname(listing.path)].append(listing)
    parts = [INDEX_MARK, f"# {escape(canon.workspace.name)}", _introduction(canon, catalogue)]
    if damaged:
        parts += ["**These files are damaged in Cortex's storage, and were left out:**"]
        parts += ["\n".join(f"- {escape(path)}" for path in damaged)]
    for folder, listings in sorted(folders.items()):
        heading = f"{escape(listings[0].subcortex_name)}: {Artifact.Type(listings[0].type).label}"
        if len(catalogue.listings) <= MOST_IN_ONE_INDEX:
            parts += [f"## {heading}", _table(catalogue, listings, README)]
        else:
            path = f"{folder}/{README}"
            parts.append(f"- [{heading}]({path}) ({len(listings):,})")
            yield path, f"{INDEX_MARK}\n\n# {heading}\n\n{_table(catalogue, listings, path)}\n"
    yield README, "\n\n".join(parts) + "\n"


def _introduction(canon: Canon, catalogue: Catalogue) -> str:
    count, as_of = len(catalogue.listings), canon.as_of
    text = f"{count:,} artifact{'' if count == 1 else 's'}, exported from Cortex"
    if as_of:
        text += f" as of {as_of.day}" + (f" {as_of.clock.isoformat('seconds')}" if as_of.clock else "")
    text += ". Those marked accepted " + ("were in force then." if as_of else "are in force.")
    if any(listing.is_sensitive for listing in catalogue.listings.values()):
        text += " **Some are sensitive: share this folder only with people who have clearance.**"
    return text


def _table(catalogue: Catalogue, listings: Sequence[Listing], source: str) -> str:
    rows = ["| Number | Title | Status | Date |", "| --- | --- | --- | --- |"]
    for listing in listings:
        title = f"[{escape(listing.title)}]({relative_link(source, listing.path)})"
        title += " (sensitive)" if listing.is_sensitive else ""
        rows.append(f"| {listing.key} | {title} | {catalogue.status_of(listing, source)} | {listing.date or ''} |")
    return "\n".join(rows)
