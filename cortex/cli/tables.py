from collections.abc import Iterable, Sequence

import click

from cortex.cli.wording import printable


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """One line to a row, never wrapped or cut, so that grep and awk can read it."""
    lines = [[printable(str(cell)) or "-" for cell in row] for row in [headings, *rows]]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        click.echo("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())
