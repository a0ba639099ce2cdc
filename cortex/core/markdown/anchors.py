"""Heading anchors with GitHub's slugs, and the ids that authors may not take."""

import re
import unicodedata
from collections import Counter
from html import escape, unescape
from urllib.parse import unquote

from cortex.core.markdown.reading import HEADING, ID, TAG

_MOVED = "user-content-"
# The application's own ids, and those of Django's form fields.
_PAGE_PREFIXES = ("cx-", "id_")
# An id becomes a JavaScript global unless one exists, and libraries probe for these as they load.
_GLOBALS = {"htmx", "mermaid", "define", "module", "exports", "require", "global", "process", "django", "cortex"}
_LOOKS_LIKE_CODE = re.compile(r"(?=.*[A-Z$]|_)[\w$]+")

_TAG_WITH_ANCHOR = re.compile(r'<\w[^>]* (?:id="|name="|href="#)[^>]*>')
_ATTRIBUTE = re.compile(r' ([\w-]+)="([^"]*)"')


def slug(heading: str) -> str:
    """Lower case, hyphens for spaces, and of the rest only letters, marks, digits, hyphens and underscores."""
    lowered = unicodedata.normalize("NFC", heading).lower().replace(" ", "-")
    return "".join(char for char in lowered if char in "-_" or unicodedata.category(char)[0] in "LMN")


def add_anchors(html: str) -> str:
    """Make authors' ids safe, then give each heading an id that nothing else in the text has."""
    html = _TAG_WITH_ANCHOR.sub(lambda tag: _ATTRIBUTE.sub(_safe_attribute, tag[0]), html)
    taken = {anchor for tag in _TAG_WITH_ANCHOR.findall(html) for anchor in ID.findall(tag)}
    repeats: Counter[str] = Counter()

    def anchored(heading: re.Match[str]) -> str:
        level, attributes, content = heading.groups()
        if ID.search(attributes):
            return heading[0]
        name = base = slug(unescape(TAG.sub("", content))) or "section"
        while _safe_id(name) in taken:
            repeats[base] += 1
            name = f"{base}-{repeats[base]}"
        anchor = _safe_id(name)
        taken.add(anchor)
        # A browser also scrolls to <a name>, which makes no global, so other pages can still link to "#module".
        fallback = f'<a name="{name}"></a>' if anchor != name and not name.startswith(_PAGE_PREFIXES) else ""
        return f'<h{level} id="{anchor}"{attributes}>{fallback}{content}</h{level}>'

    return HEADING.sub(anchored, html)


def scope_ids(html: str, prefix: str) -> str:
    """Prefix a text's ids and its links to them, for a page that shows several texts, such as comments."""
    targets = {
        unquote(value)
        for tag in _TAG_WITH_ANCHOR.findall(html)
        for name, value in _ATTRIBUTE.findall(tag)
        if name in ("id", "name")
    }

    def scoped(attribute: re.Match[str]) -> str:
        name, value = attribute.groups()
        if name in ("id", "name"):
            return f' {name}="{escape(prefix)}{value}"'
        if name == "href" and value.startswith("#") and unquote(value[1:]) in targets:
            return f' href="#{escape(prefix)}{value[1:]}"'
        return attribute[0]

    return _TAG_WITH_ANCHOR.sub(lambda tag: _ATTRIBUTE.sub(scoped, tag[0]), html)


def _safe_attribute(attribute: re.Match[str]) -> str:
    name, value = attribute.groups()
    if name in ("id", "name"):
        return f' {name}="{_safe_id(value)}"'
    if name == "href" and value.startswith("#"):
        return f' href="#{_safe_id(value[1:])}"'
    return attribute[0]


def _safe_id(name: str) -> str:
    name = name.removeprefix(_MOVED)  # Links copied from GitHub may carry its prefix, which is also ours.
    decoded = unquote(name)
    risky = decoded.startswith(_PAGE_PREFIXES) or decoded in _GLOBALS or _LOOKS_LIKE_CODE.fullmatch(decoded)
    return _MOVED + name if risky else name
