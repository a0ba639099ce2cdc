"""Recognise the files that were imported before, also after they were renamed or their folder moved."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from pathlib import Path

from cortex.exchange.models import Source
from cortex.exchange.reading.records import Record


def match_sources(folder: Path, records: Sequence[Record], sources: Sequence[Source]) -> dict[str, Source]:
    """The earlier source of each file that has one."""
    by_folder = defaultdict(list)
    for source in sources:
        by_folder[source.folder].append(source)
    matched: dict[str, Source] = {}

    def pair(among: list[Source], key: Callable[[Source], Hashable], record_key: Callable[[Record], Hashable]) -> None:
        taken = {source.pk for source in matched.values()}
        free, waiting = defaultdict(list), defaultdict(list)
        for source in among:
            if source.pk not in taken:
                free[key(source)].append(source)
        for record in records:
            if record.file not in matched:
                waiting[record_key(record)].append(record)
        for value, group in waiting.items():
            if len(group) == len(free[value]) == 1:
                matched[group[0].file] = free[value][0]

    # The same place on disk, also if a parent or a part of the folder was imported that time.
    pair(list(sources), lambda source: Path(source.folder, source.file), lambda record: folder / record.file)
    own = by_folder.pop(str(folder), [])
    if not matched and not own:
        own = _moved_from(by_folder, records)
        pair(own, lambda source: source.file, lambda record: record.file)
    present = {record.file for record in records}
    gone = [source for source in own if source.file not in present and not (folder / source.file).exists()]
    pair(gone, lambda source: source.sha256, lambda record: record.sha256)
    pair(gone, lambda source: source.artifact.title, lambda record: record.title)
    return matched


def _moved_from(by_folder: dict[str, list[Source]], records: Sequence[Record]) -> list[Source]:
    """The sources of the folder that this one is a later state of, if any.

    Many unrelated folders begin with the very same first record, so one shared file proves little.
    """
    hashes, names = {record.sha256 for record in records}, {record.file for record in records}
    best: list[Source] = []
    most = 0
    for folder, sources in by_folder.items():
        identical = sum(source.sha256 in hashes for source in sources)
        if any(Path(folder, source.file).exists() for source in sources):  # a copy, or a different folder
            is_same = identical == len(sources) == len(records) or identical > max(1, len(sources) / 2)
        else:
            is_same = sum(source.sha256 in hashes or source.file in names for source in sources) > len(sources) / 2
        if is_same and identical > most:
            best, most = sources, identical
    return best
