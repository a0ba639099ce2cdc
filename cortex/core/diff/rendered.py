"""Two rendered versions as one page: blocks are paired first, and words are compared only within a pair."""

import re
from collections.abc import Iterator
from itertools import zip_longest

from rapidfuzz.distance import Indel, Postfix, Prefix

from cortex.core.diff.alignment import align
from cortex.core.diff.blocks import Block, parse_blocks
from cortex.core.diff.inline import ELEMENT, Change, inline_diff
from cortex.core.diff.markup import fold
from cortex.core.markdown.sanitising import excerpt_cleaner

# Past any of these budgets, a changed block is shown as removed and added whole.
MAX_COMPARED_BLOCKS = 2_000
MAX_COMPARED_TAGS = 10_000
MAX_SCANNED_TAGS = 600_000  # Each level of nesting reads the tags inside it again.

_CONTEXT_BLOCKS = 2
_FEWEST_FOLDED = 3
_LOOKAHEAD = 6
_SIMILAR_ENOUGH = 0.35
_CONTAINERS = {"ul", "ol", "dl", "table", "thead", "tbody", "tfoot", "blockquote", "section", "details", "div"}

_CLEANER = excerpt_cleaner({"diff-added", "diff-removed", "diff-changed", "diff-target", "diff-fold"})
_HEADING_ID = re.compile(r'<h([1-6]) id="[^"]*"')
_CODE_BLOCK = re.compile(r'<pre class="(?:highlight|mermaid)">(.*?)</pre>', re.S)
_SPAN = re.compile(r"</?span[^>]*>")
_CONTENT = re.compile(r"(?:\A|(?<=>))(\s*+[^<]++|<(?:img|input)\b[^>]*>)")

_Pair = tuple[Block | None, Block | None]


def rendered_diff(old_html: str, new_html: str, *, folded: bool = False) -> str:
    """Compare two results of `render`.

    Changed words are in `<ins class="diff-added">` and `<del class="diff-removed">`. A block that came or went whole
    has the same class, one whose attributes changed has `diff-changed`, and a link's or image's changed address is
    spelt out in a `diff-target`. The result has no ids, so it can share a page with either version.
    With `folded`, long unchanged stretches are in a closed `<details class="diff-fold">`.
    """
    old, new = (parse_blocks(_HEADING_ID.sub(r"<h\1", html)) for html in (old_html, new_html))
    return _CLEANER.clean(_Comparison().siblings(old, new, folded=folded))


class _Comparison:
    def __init__(self) -> None:
        self.blocks_left = MAX_COMPARED_BLOCKS
        self.tags_left = MAX_COMPARED_TAGS
        self.scans_left = MAX_SCANNED_TAGS

    def siblings(self, old: list[Block], new: list[Block], *, folded: bool = False) -> str:
        parts: list[str] = []
        for run in align([block.html for block in old], [block.html for block in new]):
            if run.same and folded:
                is_last = run.old.stop == len(old) and run.new.stop == len(new)
                parts += _folded(new[run.new], after_change=bool(parts), before_change=not is_last)
            elif run.same:
                parts += [block.html for block in new[run.new]]
            elif len(old[run.old]) + len(new[run.new]) > MAX_COMPARED_BLOCKS * 2:
                parts += [_all(old[run.old], "removed"), _all(new[run.new], "added")]
            else:
                parts += [self._compare(*pair) for pair in self._pairs(old[run.old], new[run.new])]
        return "\n".join(parts)

    def _pairs(self, old: list[Block], new: list[Block]) -> Iterator[_Pair]:
        """Match each old block with the nearby new one that is most like it, keeping both in order."""
        if len(old) == len(new) == 1 and old[0].tag == new[0].tag and self.blocks_left > 0:
            yield old[0], new[0]
            return
        done = 0
        for index, block in enumerate(old):
            self.blocks_left -= 1
            scores = (
                [_likeness(block, other) for other in new[done : done + _LOOKAHEAD]] if self.blocks_left > 0 else []
            )
            if (best := max(scores, default=0)) >= _SIMILAR_ENOUGH:
                match = done + scores.index(best)
                if all(_likeness(rival, new[match]) <= best for rival in old[index + 1 : index + _LOOKAHEAD]):
                    yield from ((None, added) for added in new[done:match])
                    yield block, new[match]
                    done = match + 1
                    continue
            yield block, None
        yield from ((None, added) for added in new[done:])

    def _compare(self, old: Block | None, new: Block | None) -> str:
        if not old or not new:
            return _whole(old, "removed") + _whole(new, "added")
        if old.html == new.html:
            return new.html
        self.blocks_left -= 1
        if not new.tag:
            return self._words(old.html, new.html, preformatted=False)
        if new.tag == "pre":
            before, after = (_as_source(block.html).partition(">")[2].removesuffix("</pre>") for block in (old, new))
            return f"<pre>{self._words(before, after, preformatted=True)}</pre>"
        self.scans_left -= old.html.count("<") + new.html.count("<")
        if self.scans_left < 0 or (new.tag == "tr" and len(old.children) + len(new.children) > self.blocks_left):
            return _whole(old, "removed") + _whole(new, "added")
        if new.tag == "tr":
            content = "".join(self._compare(*pair) for pair in _cell_pairs(old.children, new.children))
        else:
            content = self.siblings(old.children, new.children)
        opening = new.opening if old.opening == new.opening else _with_class(new.opening, "diff-changed")
        return f"{opening}{content}</{new.tag}>"

    def _words(self, old: str, new: str, *, preformatted: bool) -> str:
        tags = old.count("<") + new.count("<")
        if tags > self.tags_left:
            return _marked(old, "removed") + _marked(new, "added")
        html = inline_diff(old, new, preformatted=preformatted)
        self.tags_left -= max(tags, html.count("<"))
        return html


def _folded(blocks: list[Block], *, after_change: bool, before_change: bool) -> list[str]:
    parts = [block.html for block in blocks]
    start, stop = _CONTEXT_BLOCKS * after_change, len(parts) - _CONTEXT_BLOCKS * before_change
    if stop - start >= _FEWEST_FOLDED:
        parts[start:stop] = [fold("\n".join(parts[start:stop]), stop - start, "block")]
    return parts


def _likeness(old: Block, new: Block) -> float:
    if old.tag != new.tag:
        return 0
    score = Indel.normalized_similarity(old.sample, new.sample)
    return max(score, _SIMILAR_ENOUGH) if old.tag in _CONTAINERS else score


def _cell_pairs(old: list[Block], new: list[Block]) -> list[_Pair]:
    """Cells pair by column, so a row is never wider than the wider of its two versions."""
    a, b = [cell.html for cell in old], [cell.html for cell in new]
    head = Prefix.similarity(a, b)
    tail = Postfix.similarity(a[head:], b[head:])
    i, j = len(a) - tail, len(b) - tail
    return [*zip_longest(old[:i], new[:j]), *zip(old[i:], new[j:], strict=True)]


def _whole(block: Block | None, change: Change) -> str:
    if not block:
        return ""
    html = _marked(_as_source(block.html), change)
    return _with_class(html, f"diff-{change}") if block.tag else html


def _all(blocks: list[Block], change: Change) -> str:
    """Thousands of neighbours at one go: their words are marked, but not each block."""
    return _marked(_as_source("\n".join(block.html for block in blocks)), change)


def _marked(html: str, change: Change) -> str:
    opening, closing = f'<{ELEMENT[change]} class="diff-{change}">', f"</{ELEMENT[change]}>"
    pieces = _CONTENT.split(html)
    pieces[1::2] = [opening + content + closing for content in pieces[1::2]]
    return "".join(pieces)


def _as_source(html: str) -> str:
    """Changed code loses its colours, which would compete with the marks, and a changed diagram shows its text."""
    return _CODE_BLOCK.sub(lambda code: f"<pre>{_SPAN.sub('', code[1])}</pre>", html) if "<pre " in html else html


def _with_class(html: str, name: str) -> str:
    opening, _, rest = html.partition(">")
    if ' class="' in opening:
        return html.replace(' class="', f' class="{name} ', 1)
    return f'{opening} class="{name}">{rest}'
