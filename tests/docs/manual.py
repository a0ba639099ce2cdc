"""The manual's pages and their fenced blocks."""

from dataclasses import dataclass
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


@dataclass(frozen=True)
class Block:
    page: str
    line: int
    language: str
    text: str

    def __str__(self):
        return f"{self.page}:{self.line}"


def blocks(page):
    tokens = MarkdownIt().parse(PAGES[page].read_text())
    return [Block(page, token.map[0] + 1, token.info, token.content) for token in tokens if token.type == "fence"]
