"""What HTML may reach a page: one list for what authors write, and a wider one for what we add to it."""

import re

import nh3
from pygments.token import STANDARD_TYPES

ALERT_KINDS = ("note", "tip", "important", "warning", "caution")
TOKEN_CLASSES = {token: f"hl-{short}" for token, short in STANDARD_TYPES.items() if short}

_HEADINGS = {"h1", "h2", "h3", "h4", "h5", "h6"}
TAGS = _HEADINGS | {
    *("p", "div", "section", "blockquote", "pre", "hr", "br", "wbr", "details", "summary", "figure", "figcaption"),
    *("ul", "ol", "li", "dl", "dt", "dd", "input"),
    *("table", "caption", "thead", "tbody", "tfoot", "tr", "th", "td"),
    *("a", "img", "span", "b", "i", "strong", "em", "s", "strike", "del", "ins", "mark", "small", "sub", "sup"),
    *("code", "tt", "kbd", "samp", "var", "q", "cite", "dfn", "abbr", "time", "ruby", "rt", "rp"),
}
_CELL = {"align", "valign", "colspan", "rowspan"}
_ATTRIBUTES = {
    "*": {"id", "title", "lang", "dir"},
    "a": {"href", "name", "aria-label"},
    "img": {"src", "alt", "width", "height", "align"},
    "details": {"open"},
    "input": {"type", "checked", "disabled", "aria-label"},
    "ol": {"start", "reversed", "type"},
    "td": _CELL,
    "th": _CELL | {"scope"},
    "time": {"datetime"},
    **{tag: {"align"} for tag in (*_HEADINGS, "p", "div")},
}
_FOOTNOTE_CLASSES = {"section": {"footnotes"}, "sup": {"footnote-ref"}, "a": {"footnote-backref"}}
_FINISHED_CLASSES = {
    **_FOOTNOTE_CLASSES,
    "blockquote": {"markdown-alert", *(f"markdown-alert-{kind}" for kind in ALERT_KINDS)},
    "p": {"markdown-alert-title"},
    "li": {"task-list-item"},
    "pre": {"highlight", "mermaid"},
    "span": set(TOKEN_CLASSES.values()),
}
# The MkDocs parser adds its markup before the first sanitising, so there an author may write the same by hand.
_ALERT_DETAILS = {"details": _FINISHED_CLASSES["blockquote"]}
_MKDOCS_CLASSES = {**_FINISHED_CLASSES, **_ALERT_DETAILS, "div": {"tabs"}}
_SCHEMES = {"http", "https", "mailto", "tel", "xmpp"}
_LANGUAGE_CLASS = re.compile(r"language-[\w+#.-]{1,40}")


def _cleaner(classes: dict[str, set[str]], **more_attributes: set[str]) -> nh3.Cleaner:
    def filter_attribute(tag: str, attribute: str, value: str) -> str | None:
        if attribute != "class":
            return value
        if tag == "code" and (language := _LANGUAGE_CLASS.match(value)):
            return language[0]
        return " ".join(name for name in value.split() if name in classes.get(tag, ())) or None

    attributes = {**_ATTRIBUTES, **more_attributes, "*": _ATTRIBUTES["*"] | {"class"}}
    return nh3.Cleaner(tags=TAGS, attributes=attributes, attribute_filter=filter_attribute, url_schemes=_SCHEMES)


def excerpt_cleaner(extra_classes: set[str]) -> nh3.Cleaner:
    """A sanitiser for HTML rearranged from finished pages. It drops ids, which would now be repeated."""
    return nh3.Cleaner(
        tags=TAGS,
        attributes={tag: names - {"id", "name"} for tag, names in _ATTRIBUTES.items()},
        allowed_classes={tag: (_FINISHED_CLASSES | _ALERT_DETAILS).get(tag, set()) | extra_classes for tag in TAGS},
        url_schemes=_SCHEMES,
    )


_AUTHORED = _cleaner(_FOOTNOTE_CLASSES)
_FINISHED = _cleaner(_FINISHED_CLASSES)
_MKDOCS = _cleaner(_MKDOCS_CLASSES, details={"open", "name"})
_INPUT = re.compile(r"<input\b[^>]*>")


def clean_authored(html: str) -> str:
    return _INPUT.sub(_task_checkbox, _AUTHORED.clean(html))


def clean_finished(html: str) -> str:
    return _FINISHED.clean(html)


def clean_mkdocs(html: str) -> str:
    return _INPUT.sub(_task_checkbox, _MKDOCS.clean(html))


def _task_checkbox(match: re.Match[str]) -> str:
    """The only input that a page may hold is a task list's disabled checkbox."""
    if ' type="checkbox"' not in match[0]:
        return ""
    state = 'checked="" aria-label="Done"' if ' checked="' in match[0] else 'aria-label="Not done"'
    return f'<input type="checkbox" disabled="" {state}>'
