"""Line diffs of Markdown source. The kind of line ending, and a missing last one, are not changes."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import Literal, NamedTuple

from cortex.core.diff.alignment import align
from cortex.core.diff.words import align_words, split_words

CONTEXT_LINES = 3
MAX_MARKED_SPANS = 10_000
# When less than this share of a passage survives, it was rewritten, and marks on single words would be noise.
_SHARE_KEPT = 0.3
_SIGNS = {"same": " ", "removed": "-", "added": "+"}


class Span(NamedTuple):
    text: str
    changed: bool


class Line(NamedTuple):
    kind: Literal["same", "removed", "added"]
    old_number: int | None
    new_number: int | None
    spans: tuple[Span, ...]

    @property
    def text(self) -> str:
        return "".join(span.text for span in self.spans)


@dataclass(frozen=True)
class Hunk:
    """Changes with their context or, when `folded`, the unchanged lines between two such hunks."""

    folded: bool
    lines: list[Line]


def count_changed_lines(old: str, new: str) -> tuple[int, int]:
    """How many lines were added, and how many removed."""
    a, b = _split_lines(old), _split_lines(new)
    kept = sum(run.old.stop - run.old.start for run in align(a, b) if run.same)
    return len(b) - kept, len(a) - kept


def source_diff(old: str, new: str, *, context: int = CONTEXT_LINES) -> list[Hunk]:
    """Every line of both versions, in hunks, with the changed words marked."""
    return list(_hunks(old, new, context, spans_left=MAX_MARKED_SPANS))


def unified_diff(old: str, new: str, *, old_name: str = "old", new_name: str = "new") -> str:
    """The format that `patch` reads; empty when nothing changed."""
    output = []
    old_done = new_done = 0
    for hunk in _hunks(old, new, CONTEXT_LINES, spans_left=0):
        old_size = sum(line.kind != "added" for line in hunk.lines)
        new_size = sum(line.kind != "removed" for line in hunk.lines)
        if not hunk.folded:
            output.append(f"@@ -{old_done + bool(old_size)},{old_size} +{new_done + bool(new_size)},{new_size} @@")
            output += (_SIGNS[line.kind] + line.spans[0].text for line in hunk.lines)
        old_done, new_done = old_done + old_size, new_done + new_size
    return "\n".join([f"--- {old_name}", f"+++ {new_name}", *output, ""]) if output else ""


def _split_lines(text: str) -> list[str]:
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    return lines if lines[-1] else lines[:-1]


def _hunks(old: str, new: str, context: int, *, spans_left: int) -> Iterator[Hunk]:
    a, b = _split_lines(old), _split_lines(new)
    runs = align(a, b)
    shown: list[Line] = []
    for index, run in enumerate(runs):
        old_numbers, new_numbers = count(run.old.start + 1), count(run.new.start + 1)
        if not run.same:
            removed, added = a[run.old], b[run.new]
            marked = _marked(removed, added) if spans_left > 0 and removed and added else None
            before, after = marked or (_unmarked(removed), _unmarked(added))
            spans_left -= sum(map(len, before + after))
            shown += [Line("removed", next(old_numbers), None, spans) for spans in before]
            shown += [Line("added", None, next(new_numbers), spans) for spans in after]
            continue
        lines = [Line("same", next(old_numbers), next(new_numbers), spans) for spans in _unmarked(a[run.old])]
        start = context if index else 0
        stop = len(lines) - (context if index < len(runs) - 1 else 0)
        if start >= stop:
            shown += lines
            continue
        if shown:
            yield Hunk(False, shown + lines[:start])
        yield Hunk(True, lines[start:stop])
        shown = lines[stop:]
    if shown:
        yield Hunk(False, shown)


_SpansByLine = list[tuple[Span, ...]]


def _unmarked(lines: list[str]) -> _SpansByLine:
    spans = {line: (Span(line, False),) for line in set(lines)}
    return [spans[line] for line in lines]


def _marked(removed: list[str], added: list[str]) -> tuple[_SpansByLine, _SpansByLine] | None:
    """Whole passages are compared, so a paragraph that was only wrapped anew shows little change."""
    a, b = split_words("\n".join(removed)), split_words("\n".join(added))
    runs = align_words(a, b)
    before = [Span("".join(a[run.old]), not run.same) for run in runs]
    kept = sum(len(span.text.strip()) for span in before if not span.changed)
    if kept < _SHARE_KEPT * min(sum(map(len, removed)), sum(map(len, added))):
        return None
    return _by_line(before), _by_line([Span("".join(b[run.new]), not run.same) for run in runs])


def _by_line(spans: list[Span]) -> _SpansByLine:
    lines: list[list[Span]] = [[]]
    for span in spans:
        for index, text in enumerate(span.text.split("\n")):
            if index:
                lines.append([])
            if text:
                lines[-1].append(Span(text, span.changed))
    return [tuple(line) for line in lines]
