"""What a file's name and its first heading say: number, date and title."""

import re
from dataclasses import dataclass
from pathlib import PurePosixPath

from cortex.exchange.reading.dates import WrittenDate, find_date
from cortex.exchange.reading.outline import Heading, Outline, plain
from cortex.exchange.reading.vocabulary import kind_of

_DATED_NAME = re.compile(r"(?:adr[-_ ]?)?((?:19|20)\d\d(?:[-_.]?\d\d){2})(?:\d{4}|\d{6})?(?!\d)", re.I)
_YEAR_FIRST = re.compile(r"(?:adr[-_ ]?)?(?:19[89]|20[0-4])\d(?:[-_.]\d\d?)?(?!\d)", re.I)
# "0007-x", "adr007-x", "OPS-ADR-net-0007-x", and any short prefix before a zero-padded number.
_NUMBERED_NAME = re.compile(
    r"(?:(?:[a-z]+[-_ ])*?(?:adr|rfc|dr|kep|decision)[-_ ]?(?:[a-z]+[-_ ](?=0))?|[a-z]{1,8}[-_]?(?=0\d))?"
    r"(\d{1,6})(?![^\W_])",
    re.I,
)
_NUMBER_TO_COME = re.compile(r"(?:adr[-_ ]?)?(?:0+x+|x{3,}|n{3,})(?=[-_ ]\w)", re.I)
_KIND = r"(?:M?ADR|RFC|(?:Architectur(?:e|al) )?Decision Record(?: \(ADR\))?)"
_TITLE_PREFIXES = (
    re.compile(rf"{_KIND}[-_ ](?:19|20)\d\d(?:-\d\d-\d\d|\d{{4}}|-\d{{2,4}})(?![\w-])", re.I),  # dated, not numbered
    re.compile(
        rf"(?:.{{1,40}}? [-–—] )?\W{{0,4}}(?:\w+-)*{_KIND}[-_ :#]*(?:n[or°º]\.? ?)?(?:[a-z]+-)*"
        r"(?P<number>\d{1,6})(?![\w]|\.\d)\]?",
        re.I,
    ),
    re.compile(r"(?:(?:Decision |#)(?=\d))?(?P<number>\d{1,6})(?:[.:)](?!\d)|\s+[-–—:|](?=\s))", re.I),
    re.compile(r"\[(?P<number>0\d{1,5})\]"),
    re.compile(r"(?:[A-Z]{1,8}[- ])?(?P<number>0\d{1,5})(?=[\s:.-])"),
    re.compile(rf"(?:.{{1,40}}? [-–—] )?{_KIND}(?:\s*:|\s+[-–—](?=\s))", re.I),
    re.compile(r"ADR(?= [A-Z])"),
)
_PARTS = ("part", "title", "changelog", "metadata")
_LEFT_OVER = re.compile(rf"(?:.* - )?{_KIND}(?: \(ADR\))?(?: template)?|title|\{{.*\}}|\[[^\]]*\]|<[^>]*>", re.I)


@dataclass(frozen=True)
class FileName:
    stem: str
    number: int | None
    date: WrittenDate | None
    slug: str


def read_name(file: str) -> FileName:
    path = PurePosixPath(file)
    name = _read_stem(path.stem)
    if path.stem.lower() in ("readme", "index"):  # a record with a folder of its own
        folder = folder_name(file)
        if folder.slug and (folder.date or (folder.number and re.search(r"\d{3}", folder.stem))):
            return folder
    return name


def folder_name(file: str) -> FileName:
    return _read_stem(PurePosixPath(file).parent.name)


def _read_stem(stem: str) -> FileName:
    number, date, end = None, None, 0
    if (dated := _DATED_NAME.match(stem)) and (date := find_date(dated[1])):
        end = dated.end()
    elif not _YEAR_FIRST.match(stem) and (numbered := _NUMBERED_NAME.match(stem)):
        number, end = int(numbered[1]), numbered.end()
    elif unnumbered := _NUMBER_TO_COME.match(stem):
        end = unnumbered.end()
    return FileName(stem, number, date, " ".join(re.sub(r"[-_]", " ", stem[end:]).split()).lstrip(". "))


def title_heading(outline: Outline, declared_title: str | None) -> Heading | None:
    """The heading that holds the title, as against one that opens a part such as "Status" or "Context"."""
    first = outline.headings[:2]
    heading = next((heading for heading in first if heading.level == 1), first[0] if first else None)
    if heading is None or kind_of(heading.text) in _PARTS or kind_of(heading.text.split(":")[0]) in ("status", "date"):
        return None
    is_only_top_heading = [other for other in outline.headings if other.level == 1] == [heading]
    if declared_title and not is_only_top_heading:
        return heading if split_title(heading.text, None)[1] == split_title(declared_title, None)[1] else None
    return heading


def split_title(markdown: str, known_number: int | None) -> tuple[int | None, str]:
    """The number that a heading starts with, and the rest as plain text."""
    text = plain(re.sub(r"\{#[\w-]+\}\s*$", "", markdown))
    text = re.sub(r"^(?:title|titel|titre|título)\s*:\s*", "", text, flags=re.I)
    for pattern in _TITLE_PREFIXES:
        if match := pattern.match(text):
            digits = match.groupdict().get("number")
            if digits and match.start("number") == 0 and _YEAR_FIRST.match(digits) and int(digits) != known_number:
                break
            title = re.sub(r"^[\s:.|–—-]*\s|^[:：–—-]", "", text[match.end() :])
            return (int(digits) if digits else None), re.sub(r'^["“]([^"“”]*)["”]$', r"\1", title)
    behind = re.search(r" (?:[-–—|] )?[(\[]?ADR[- ]?(\d{1,6})[)\]]?$", text)
    if behind and int(behind[1]) == known_number:
        return known_number, text[: behind.start()]
    # Any series, such as "KEP-12: …", if the file's name has the same number.
    series = re.fullmatch(r"[^\W\d][\w-]{1,15}?[- ](\d{1,6})(?::| [-–—]) (.+)", text)
    return (known_number, series[2]) if series and int(series[1]) == known_number else (None, text)


def is_generic(title: str) -> bool:
    """Whether a title is left over from a template: "{short title}" or "Architecture Decision Record"."""
    return bool(_LEFT_OVER.fullmatch(title))
