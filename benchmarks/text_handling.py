"""CPU time to render, index and compare ordinary and awkward text: `python benchmarks/text_handling.py`."""

import random
import string
from collections.abc import Callable
from contextlib import suppress
from time import thread_time
from typing import Any

from cortex.core.diff import rendered_diff, source_diff, unified_diff
from cortex.core.errors import DomainError
from cortex.core.markdown import render
from cortex.core.search import document_vector, parse_query, snippet

SIZE = 100_000
chance = random.Random(1)


def letter() -> str:
    return chance.choice(string.ascii_lowercase)


def word() -> str:
    return "".join(letter() for _ in range(chance.randint(2, 8)))


def fill(unit: Callable[[], str], start: str = "", size: int = SIZE) -> str:
    return (start + "".join(unit() for _ in range(size // 2)))[:size]


AWKWARD = {
    "brackets": "[" * SIZE,
    "nested quotes": ">" * SIZE,
    "nested HTML": "<div>" * 20_000,
    "wide sparse table": "|a" * 8000 + "\n" + "|-" * 8000 + "\n" + "a\n" * 33_000,
    "repeated references": "[a]: /x\n\n" + "[a] " * 24_000,
    "repeated long references": f"[a]: /{'x' * 50_000}\n\n" + "[a] " * 12_000,
    "empty headings": "#\n" * 50_000,
    "dense code": ("```py\n" + "a=1\n" * 4000 + "```\n") * 6,
}
SHAPES: dict[str, Callable[[], str]] = {
    "one line": lambda: fill(lambda: word() + " "),
    "prose": lambda: fill(lambda: word() + chance.choices([" ", ".\n", ".\n\n"], [60, 4, 1])[0]),
    "tiny lines": lambda: fill(lambda: letter() + "\n"),
    "blank lines": lambda: fill(lambda: letter() + "\n" * chance.randint(5, 12)),
    "Chinese": lambda: fill(lambda: chr(0x4E00 + chance.randrange(3000))),
    "tiny paragraphs": lambda: fill(lambda: letter() + "\n\n"),
    "table of 35,000 cells": lambda: fill(lambda: f"{letter()}|{letter()}|{letter()}\n", "a|b|c\n-|-|-\n", 70_000),
    "deep HTML": lambda: fill(lambda: f"<div>{letter()}</div>", "<div>" * 98),
}


def report(name: str, function: Callable[..., object], *arguments: Any, **options: Any) -> None:
    start = thread_time()
    with suppress(DomainError):
        function(*arguments, **options)
    print(f"{(thread_time() - start) * 1000:7.1f} ms  {name}")


def main() -> None:
    vocabulary = [word() for _ in range(1000)]
    texts = [fill(lambda: chance.choice(vocabulary) + " ", size=5000) for _ in range(25)]
    query = parse_query(" ".join(vocabulary[:2]))
    report("render 5 KB", render, texts[0])
    report("index 5 KB", document_vector, title="", labels=[], summary="", body=texts[0])
    report("25 snippets", lambda: [snippet(text, query) for text in texts])
    for name, source in AWKWARD.items():
        report(f"render or refuse: {name}", render, source)
    for name, make in SHAPES.items():
        old, new = make(), make()
        report(f"source diff: {name}", source_diff, old, new)
        report(f"unified diff: {name}", unified_diff, old, new)
        report(f"rendered diff: {name}", rendered_diff, render(old).html, render(new).html)


if __name__ == "__main__":
    main()
