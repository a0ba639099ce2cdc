"""Find the record that a link or a number means, and point links at their new addresses."""

import posixpath
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable
from urllib.parse import unquote

from cortex.exchange.reading.outline import outline_of
from cortex.exchange.reading.records import Record

MARKDOWN_SUFFIXES = (".md", ".markdown", ".mdown", ".mkd", ".mdx", ".qmd")
RST_SUFFIXES = (".rst", ".rest")
RECORD_SUFFIXES = MARKDOWN_SUFFIXES + RST_SUFFIXES

DESTINATION = r"<[^<>\n]{1,500}>|(?:[^\s()]|\([^\s()]{0,100}\)){1,500}"
_DAY = re.compile(r"(?:adr[-_ ]?)?(\d{4})-?(\d\d)-?(\d\d)", re.I)
_CODE_OR_LINK = re.compile(
    rf"""``.{{1,500}}?``|`[^`]*`|(?:\]\(\s?|^\s{{0,3}}\[(?!\^)[^\]]+\]:\s*)({DESTINATION})|\bhref=["']([^"']{{1,500}})"""
)


def is_local(destination: str) -> bool:
    return not re.match(r"<?(?:[a-z][a-z0-9+.-]*:|//|#)", destination, re.I)


def path_of(destination: str) -> str:
    path = unquote(re.split("[#?]", destination.strip("<>"))[0]).replace("\\_", "_").replace("\\", "/")
    return unicodedata.normalize("NFC", path)


class Directory:
    """The records of one folder, by path, file name and number."""

    def __init__(self, records: Iterable[Record]) -> None:
        self.by_file = {record.file: record for record in records}
        self._by_name: dict[str, list[Record]] = defaultdict(list)
        self.by_number: dict[int, list[Record]] = defaultdict(list)
        self._by_day: dict[tuple[str, ...], list[Record]] = defaultdict(list)
        for record in self.by_file.values():
            if day := _DAY.match(_name(record.file)):
                self._by_day[day.groups()].append(record)
            self._by_name[_name(record.file)].append(record)
            if record.number is not None:
                self.by_number[record.number].append(record)

    def linked(self, source: str, destination: str) -> Record | None:
        if not is_local(destination):
            return None
        path = posixpath.normpath(posixpath.join(posixpath.dirname(source), path_of(destination)))
        for file in (path, f"{path}.md", f"{path}.rst", f"{path}/README.md", f"{path}/index.md"):
            if file in self.by_file:
                return self.by_file[file]
        # A path that leaves the folder and comes back, or differs in letter case, must end as the record's does.
        named = self.named(destination)
        ending = [record for record in named if f"/{path}".lower().endswith(f"/{record.file}".lower())]
        is_outside = path.startswith(("../", "/"))
        return ending[0] if len(ending) == 1 and (is_outside or len(path) == len(ending[0].file)) else None

    def named(self, destination: str) -> list[Record]:
        return self._by_name.get(_name(path_of(destination)), [])

    def dated(self, reference: str) -> list[Record]:
        """Where files are named by date, "ADR-2024-05-06" stands for one."""
        day = _DAY.fullmatch(reference)
        return self._by_day.get(day.groups(), []) if day else []

    def numbered(self, source: str, number: int) -> list[Record]:
        """Each subfolder may count for itself, so a record's neighbours come first."""
        found = self.by_number.get(number, [])
        return [record for record in found if posixpath.dirname(record.file) == posixpath.dirname(source)] or found


def _name(path: str) -> str:
    """A record with a folder of its own goes by the folder's name."""
    stem = re.sub(r"\.(?:q?md|markdown|rst|html)$", "", path.rstrip("/").lower())
    return posixpath.basename(re.sub(r"/(?:readme|index)$", "", stem))


def rewrite_links(body: str, address_of: Callable[[str], str | None]) -> str:
    """Replace each local destination for which there is an address. Fragments and code stay as they are."""

    def rewrite(match: re.Match[str]) -> str:
        destination = match[1] or match[2]
        if not destination or not is_local(destination) or not (address := address_of(destination)):
            return match[0]
        _, mark, fragment = destination.strip("<>").partition("#")
        return match[0].removesuffix(destination) + address + mark + fragment.replace(" ", "%20")

    if not any(local_links_in(body)):
        return body
    outline = outline_of(body)
    pairs = zip(outline.lines, outline.prose, strict=True)
    return "\n".join(_CODE_OR_LINK.sub(rewrite, line) if prose.strip() else line for line, prose in pairs)


def local_links_in(body: str) -> Iterable[str]:
    """Quick, but it doesn't know code blocks."""
    destinations = (match[1] or match[2] for line in body.split("\n") for match in _links_in(line))
    return (destination for destination in destinations if destination and is_local(destination))


def _links_in(line: str) -> Iterable[re.Match[str]]:
    return _CODE_OR_LINK.finditer(line) if "]" in line or "href" in line else ()
