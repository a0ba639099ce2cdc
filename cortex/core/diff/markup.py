"""A source diff as HTML. It can have 200,000 lines, which a template would take many seconds over."""

from collections.abc import Iterator
from html import escape
from itertools import groupby
from operator import attrgetter

from cortex.core.diff.source import Hunk, Line

# Past this, neighbouring lines of one kind share a row, so that a browser can still lay the page out.
MAX_ROWS = 4_000

_SIGNS = {"same": "", "removed": "−", "added": "+"}
_MARKS = {"removed": '<del class="diff-removed">{}</del>', "added": '<ins class="diff-added">{}</ins>'}
_HEAD = '<thead class="visually-hidden"><tr><th>Old line</th><th>New line</th><th>Change</th><th>Text</th></tr></thead>'


def source_html(hunks: list[Hunk]) -> str:
    """A table for each hunk; a folded one is in a closed `<details>`. All text is escaped."""
    row_per_line = sum(len(hunk.lines) for hunk in hunks) <= MAX_ROWS
    parts = []
    for hunk in hunks:
        table = f"<table>{_HEAD}<tbody>{''.join(_rows(hunk.lines, row_per_line))}</tbody></table>"
        parts.append(fold(table, len(hunk.lines), "line") if hunk.folded else table)
    return "".join(parts)


def fold(html: str, count: int, noun: str) -> str:
    return (
        f'<details class="diff-fold"><summary>{count:,} unchanged {noun}{"s" * (count != 1)}</summary>{html}</details>'
    )


def _rows(lines: list[Line], row_per_line: bool) -> Iterator[str]:
    groups = ([line] for line in lines) if row_per_line else (list(g) for _, g in groupby(lines, attrgetter("kind")))
    for group in groups:
        kind, old_number, new_number, _ = group[0]
        text = "\n".join(map(_text, group))
        yield (
            f'<tr class="diff-line-{kind}"><td>{old_number or ""}</td><td>{new_number or ""}</td>'
            f"<td>{_SIGNS[kind]}</td><td>{text}</td></tr>"
        )


def _text(line: Line) -> str:
    html = ""
    for text, changed in line.spans:
        html += _MARKS[line.kind].format(escape(text, quote=False)) if changed else escape(text, quote=False)
    return html
