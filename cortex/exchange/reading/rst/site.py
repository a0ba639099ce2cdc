"""What Sphinx's :doc: and :ref: can point at: a folder's pages and labels."""

import posixpath
import re
from dataclasses import dataclass, field

_TITLE = r" {0,20}(?P<title>[\w`\"'\[(*].{0,300})\n(?P<mark>[!-/:-@\[-`{-~])(?P=mark){2,}[ \t]*$"
_FIRST_TITLE = re.compile(f"^{_TITLE}", re.M)
_LABEL = re.compile(
    rf"^\.\. _`?(?P<label>[^:`\n]{{1,200}})`?:[ \t]*$(?=(?:\n(?:\.\. _.*|[^\w\n]*)$){{0,10}}\n{_TITLE})?", re.M
)


def anchor_of(heading: str) -> str:
    return "#" + re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _plain(title: str | None) -> str:
    return re.sub(r"``|\*\*", "", title or "").strip()


@dataclass
class Site:
    """Both map to a file, an anchor and a title."""

    pages: dict[str, tuple[str, str, str]] = field(default_factory=dict)
    labels: dict[str, tuple[str, str, str]] = field(default_factory=dict)

    def add(self, file: str, text: str) -> None:
        first = _FIRST_TITLE.search(text)
        self.pages[posixpath.splitext(file)[0]] = (file, "", _plain(first and first["title"]))
        for match in _LABEL.finditer(text):
            title = _plain(match["title"])
            is_part = title and first and match.start("title") != first.start("title")
            self.labels.setdefault(match["label"].lower(), (file, anchor_of(title) if is_part else "", title))

    def page(self, source: str, target: str) -> tuple[str, str]:
        """A link's destination and text. A page that isn't here keeps its link, which is reported as dangling."""
        target = target.removesuffix(".rst")
        parts = posixpath.normpath(posixpath.join(posixpath.dirname(source), target)).split("/")
        # An absolute target starts at the top of the documentation, which may be above the imported folder.
        for start in range(len(parts) if target.startswith("/") else 1):
            if found := self.pages.get("/".join(parts[start:])):
                return _relative(source, found[0]), found[2] or target
        return f"{target}.rst", target

    def label(self, source: str, target: str) -> tuple[str, str] | None:
        if not (found := self.labels.get(target.lower())):
            return None
        file, anchor, title = found
        return (anchor if file == source and anchor else _relative(source, file) + anchor), title or target


def _relative(source: str, file: str) -> str:
    return posixpath.relpath(f"/{file}", posixpath.dirname(f"/{source}"))
