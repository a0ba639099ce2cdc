"""Settle, across a folder, which record supersedes which."""

import re
from collections import defaultdict

from cortex.exchange.reading.claims import Claim
from cortex.exchange.reading.links import Directory, is_local
from cortex.exchange.reading.records import SO_A_DRAFT, Record

_UNFILLED = re.compile(
    r"(?<![a-z])(?:x{3,}|y{3,}|n{3,})(?![a-z])", re.I
)  # a template's "team-xxx/…" or "NNNN-title.md"


def link_successors(directory: Directory, claims: dict[str, list[Claim]]) -> None:
    """Set `superseded_by_file` and the status where the files are clear, and warn where they are not."""
    named: dict[str, set[str]] = defaultdict(set)  # the successors that a record names itself
    claimed: dict[str, set[str]] = defaultdict(set)  # the records that say they supersede it
    retired = set()
    for file, record in directory.by_file.items():
        for claim in claims[file]:
            other = _target(directory, record, claim)
            old, new = (other, record) if claim.is_successor else (record, other)
            if claim.is_partial:
                if old and new:
                    old.warn(f"{new.file} supersedes only part of {old.file}, so its status stays.")
            elif not claim.is_successor:
                if other is None and (record.status == "superseded" or _UNFILLED.search(claim.written)):
                    continue
                retired.add(file)
                named[file].update([other.file] if other else [])
            elif other and ((record.source_status and record.status in ("draft", "proposed")) or record.is_rejected):
                record.warn(f"{file} is not accepted, so it does not supersede {other.file}.")
            elif other:
                claimed[other.file].add(file)

    successors = {}
    for file, record in directory.by_file.items():
        candidates = named[file] | claimed[file]
        chosen = named[file] or claimed[file]
        if len(candidates) > 1:
            outcome = f"It is linked to {min(chosen)}, which it names." if len(chosen) == 1 else "None is linked."
            record.warn(f"{file} has several successors: {', '.join(sorted(candidates))}. {outcome}")
        if len(chosen) == 1:
            successors[file] = min(chosen)

    for circle in _circles(successors):
        for file in circle:
            directory.by_file[file].warn(f"{' and '.join(sorted(circle))} supersede each other, so none is linked.")
            del successors[file]
            claimed[file].clear()

    for file, record in directory.by_file.items():
        record.superseded_by_file = successors.get(file)
        if record.status != "superseded" and (file in retired or claimed[file]):
            if file not in retired:
                record.warn(f"{file} reads as {record.status}, but {', '.join(sorted(claimed[file]))} supersedes it.")
            record.status_until_superseded = record.status
            record.status, record.is_rejected = "superseded", False
            record.warnings = [warning for warning in record.warnings if not warning.endswith(SO_A_DRAFT)]
        elif record.status == "superseded" and not claims[file] and not record.superseded_by_file:
            record.warn("It is superseded, but no file says by which record.")


def _target(directory: Directory, record: Record, claim: Claim) -> Record | None:
    found: list[Record] = []
    if claim.destination:
        linked = directory.linked(record.file, claim.destination)
        found = [linked] if linked else directory.named(claim.destination) or directory.dated(claim.destination)
    # A link to a file that was since renamed still has its number; a link to another site's ADR 5 is not ours.
    if not found and claim.number is not None and is_local(claim.destination or ""):
        found = directory.numbered(record.file, claim.number)
    if len(found) == 1 and found[0] is not record:
        return found[0]
    if len(found) > 1:
        problem = f"could be {' or '.join(other.file for other in found[:5])}"
    else:
        problem = "is the record itself" if found else "is not among the imported records"
    verb = "supersedes" if claim.is_successor else "is superseded by"
    record.warn(f"{record.file} {verb} {claim.written}, which {problem}.")
    return None


def _circles(successors: dict[str, str]) -> list[list[str]]:
    circles = []
    visited: set[str] = set()
    for file in successors:
        path = []
        while file in successors and file not in visited:
            visited.add(file)
            path.append(file)
            file = successors[file]
        if file in path:
            circles.append(path[path.index(file) :])
    return circles
