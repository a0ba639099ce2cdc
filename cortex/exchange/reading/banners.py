"""Find a status that has no label: a banner above the text, or a mark in the title."""

import re

from cortex.exchange.reading.badges import badges_in
from cortex.exchange.reading.fields import Field
from cortex.exchange.reading.outline import MAX_VALUE_LENGTH, Heading, Outline, plain
from cortex.exchange.reading.vocabulary import WORDS, StatusWords, any_of, fold

MAX_LINES = 30

_ADMONITION = re.compile(r"^(?::::+|!!!)\s*\w+|\[!\w+\]")
_SENTENCE = re.compile(rf"(?:^|: )[\W_]*{any_of(WORDS['subjects'])} (?:{any_of(WORDS['auxiliaries'])} )+")
_SET_APART = re.compile(r"[^\w*]*\*\*[^\w*]*([^*]+?)[^\w*]*\*\*(?:(?<=[.:]..)|\s*(?:$|[.:–—-]))")
_PARTIAL = re.compile(any_of(WORDS["partial"]))
_MARK = re.compile(r"^\[([^\]]+)\]|[\[(]([^\[\]()]+)[\])]$")


def banner_fields(outline: Outline, heading: Heading | None, title: str, words: StatusWords) -> list[Field]:
    end = next((other.lines.start for other in outline.headings if other != heading), len(outline.lines))
    found = []
    title_lines = heading.lines if heading else range(0)
    numbers = [number for number in range(end) if outline.prose[number].strip() and number not in title_lines]
    for number in numbers[:MAX_LINES]:
        line = outline.prose[number][:MAX_VALUE_LENGTH]
        # A list or a table holds other things' statuses, and a wrapped sentence may end in any word.
        is_wrapped = number > 0 and re.search(r"[\w,]$", outline.prose[number - 1]) and line.lstrip("> ")[:1].islower()
        if is_wrapped or re.match(r"\s*(?:[*+-] |\d+\. |\|)", line):
            continue
        if wording := _wording_in(line, words, is_first=number == numbers[0]):
            found.append(Field("status", "", [(number, wording)]))
    mark = _MARK.search(title)
    # "Keep two regions (active)" is a title.
    if mark and (meaning := words.meaning_of(mark[1] or mark[2])) and (meaning != "accepted" or "[" in mark[0]):
        found.append(Field("status", "", [(-1, mark[1] or mark[2])]))
    return found


def _wording_in(line: str, words: StatusWords, *, is_first: bool) -> str | None:
    text = plain(_ADMONITION.sub("", line.lstrip("> ")))
    candidates = [re.sub(r"^\W+|[^\w?]+$", "", text), *(value for _, label, value in badges_in(line) if not label)]
    if bare := next(filter(words.meaning_of, candidates), None):
        # One word on a plain line may as well be a heading: "**Proposal**", or "**Rejected**" above the alternatives.
        is_framed = line.lstrip().startswith((">", ":::", "!!!")) or "shields.io" in line
        return bare if is_framed or (is_first and fold(bare) not in WORDS["nouns"]) else None
    # "**Approved:** Ana" and "**Review:** yearly" are labels, but "**Deprecated:** use queues" is a warning.
    if (bold := _SET_APART.match(line)) and words.meaning_of(bold[1]) in ("deprecated", "superseded", "rejected"):
        return None if re.search(r":\W*\w", text) and not line.startswith(">") else bold[1]
    sentence = _SENTENCE.search(fold(text))
    is_named = sentence and not re.search(r"\b(?:it|this) (?:is|was|has)\b", sentence[0])
    return text[sentence.end() :] if sentence and is_named and not _PARTIAL.search(fold(text)) else None


def without_mark(title: str, meaning: str | None, words: StatusWords) -> str:
    """Drop a mark that repeats the status or has been outgrown. One that contradicts it is worth seeing."""
    if (mark := _MARK.search(title)) and (marked := words.meaning_of(mark[1] or mark[2])):
        is_outgrown = marked in ("draft", "proposed") and "[" in mark[0]
        if is_outgrown or (marked == meaning and (marked != "accepted" or "[" in mark[0])):
            return (title[: mark.start()] + title[mark.end() :]).strip(" :–—-") or title
    return title
