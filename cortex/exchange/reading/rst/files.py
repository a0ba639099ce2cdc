"""Read a folder's reStructuredText files as the Markdown that they convert to."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from cortex.core.capped import CappedError, Caps, run_json
from cortex.core.text import NotText, decode_text
from cortex.exchange.reading.document import MAX_LINES, Document
from cortex.exchange.reading.files import load
from cortex.exchange.reading.links import RST_SUFFIXES
from cortex.exchange.reading.names import read_name
from cortex.exchange.reading.records import LeftOut, Unreadable
from cortex.exchange.reading.rst.site import Site

CPU_SECONDS = 5  # for each file
BATCH = 200  # files for one child, which takes as long to start as to convert twenty
_CONVERT = "cortex.exchange.reading.rst.convert:convert_all"


def is_rst(name: str) -> bool:
    return name.lower().endswith(RST_SUFFIXES)


class RstFiles:
    def __init__(self, files: dict[str, Path]) -> None:
        self._site = Site()
        self._waiting: dict[str, str] = {}
        self._converted: dict[str, dict[str, Any]] = {}
        for name, path in files.items():
            text = ""
            with suppress(NotText, Unreadable):  # reported when the file's turn comes
                if is_rst(name):
                    text = self._waiting[name] = decode_text(load(path))
            self._site.add(name, text)

    def read(self, name: str, text: str, read_markdown: Callable[[str, str], Document | LeftOut]) -> Document | LeftOut:
        if text.count("\n") > MAX_LINES:
            raise Unreadable(f"it has more than {MAX_LINES:,} lines")
        if name not in self._converted:
            self._convert_next(name, text)
        converted = self._converted.pop(name)
        if "refusal" in converted:
            raise Unreadable(converted["refusal"])
        result = read_markdown(name, converted["markdown"])
        if isinstance(result, Document):
            file_name = read_name(name)
            if converted["has_toctree"] and not (result.record.source_status or file_name.number or file_name.date):
                return LeftOut(name, "an index, not a record")
            # Of the source, so that a better converter is no change to the file.
            result.record.sha256 = hashlib.sha256(text.encode()).hexdigest()
            for warning in converted["warnings"]:
                result.record.warn(warning)
        return result

    def _convert_next(self, name: str, text: str) -> None:
        self._waiting.pop(name, None)
        batch = {name: text}
        for other in list(self._waiting)[: BATCH - 1]:
            if (source := self._waiting.pop(other)).count("\n") <= MAX_LINES:
                batch[other] = source
        self._converted |= self._convert(batch)

    def _convert(self, texts: dict[str, str]) -> dict[str, dict[str, Any]]:
        seconds = CPU_SECONDS * (len(texts) + 1)
        job = {"texts": texts, "site": asdict(self._site), "cpu_seconds": CPU_SECONDS}
        try:
            return dict(run_json(_CONVERT, job, Caps(cpu_seconds=seconds, seconds=6 * seconds)))
        except CappedError as error:
            if len(texts) == 1:
                return {name: {"refusal": f"converting it to Markdown {error.failure}"} for name in texts}
            return {name: self._convert({name: text})[name] for name, text in texts.items()}
