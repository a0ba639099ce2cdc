"""The result's Markdown. Whatever came from the job stands in code, where nothing is a link, a mention or HTML."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from urllib.parse import quote

from cortex.client.report.junit import Case
from cortex.client.report.process import Ending

MAX_FAILURES = 20
MAX_URL = 2000
MAX_CHARACTERS = 10_000  # The server's limit.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]")


def summarise(
    ending: Ending | None, cases: Sequence[Case], notes: Sequence[str], mask: Callable[[str], str], url: str = ""
) -> str:
    """`mask` sees each text before it is shortened, so that no part of a secret is left."""
    parts = []
    if ending:
        # Only the program is named: its arguments may hold the job's secrets.
        parts.append(f"{_span(mask(ending.program))} {ending.how}.")
    if cases:
        counts = Counter(case.result for case in cases)
        tally = (f"{counts[result]:,} {result}" for result in ("failed", "passed", "skipped") if counts[result])
        parts.append(f"Tests: {', '.join(tally)}.")
    if 0 < len(address := quote(url, safe=":/?#&=%+", errors="replace")) <= MAX_URL:
        parts.append(f"[Open the run]({address})")
    parts += [f"Warning: {_span(mask(note))}" for note in notes[:5]]

    failures = [case for case in cases if case.result == "failed"]
    shown = 0
    for case in failures[:MAX_FAILURES]:
        entry = f"{_span(mask(case.name))}\n\n{_block(mask(case.message))}".strip()
        if len("\n\n".join([*parts, entry])) > MAX_CHARACTERS - 100:
            break
        parts.append(entry)
        shown += 1
    if shown < len(failures):
        parts.append(f"And {len(failures) - shown:,} more.")
    return "\n\n".join(parts)


def _span(text: str) -> str:
    text = _shortened(" ".join(text.split()), 200)
    ticks = "`" * (_longest_run(text) + 1)
    return f"{ticks} {text} {ticks}" if "`" in text else f"{ticks}{text}{ticks}"


def _block(text: str) -> str:
    lines = text.splitlines()
    text = _shortened("\n".join(lines if len(lines) <= 8 else [*lines[:8], "…"]), 600)
    fence = "`" * max(3, _longest_run(text) + 1)
    return f"{fence}\n{text}\n{fence}" if text else ""


def _shortened(text: str, length: int) -> str:
    return _UNPRINTABLE.sub("\ufffd", text if len(text) <= length else f"{text[:length]}…")


def _longest_run(text: str) -> int:
    return max(map(len, re.findall("`+", text)), default=0)
