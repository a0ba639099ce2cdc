"""Python-Markdown as MkDocs sites set it up. Some inputs take it minutes, so only a capped child runs this module.

Its markup is reshaped into what the GitHub dialect gives, so that one sanitiser and one style sheet serve both.
"""

from html import escape
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from markdown import Markdown
from markdown.treeprocessors import Treeprocessor

# Never add one that reads files or fetches addresses, such as snippets or b64.
_EXTENSIONS = [
    *("abbr", "admonition", "attr_list", "def_list", "footnotes", "md_in_html", "tables"),
    *(f"pymdownx.{name}" for name in ("caret", "details", "keys", "magiclink", "mark", "superfences", "tabbed")),
    *("pymdownx.tasklist", "pymdownx.tilde"),
]
_ALERT_BY_TYPE = {
    **dict.fromkeys(("tip", "hint", "success", "check", "done"), "tip"),
    **dict.fromkeys(("important", "example", "question", "help", "faq"), "important"),
    **dict.fromkeys(("warning", "attention", "caution"), "warning"),
    **dict.fromkeys(("danger", "error", "failure", "fail", "missing", "bug"), "caution"),
}


def to_html(sources: list[str]) -> list[str]:
    """Unsanitised HTML for each text."""
    return [_parser().convert(source) for source in sources]


def _parser() -> Markdown:
    fence = {"name": "*", "class": "", "format": _fence, "validator": _take_any_options}
    parser = Markdown(
        extensions=_EXTENSIONS,
        extension_configs={
            "tables": {"use_align_attribute": True},
            "pymdownx.superfences": {"custom_fences": [fence]},
        },
    )
    parser.treeprocessors.register(_Reshape(parser), "reshape", 1)
    return parser


def _take_any_options(language: str, inputs: dict[str, Any], options: dict[str, Any], *_: Any) -> bool:
    """Otherwise a fence with an option such as `hl_lines` would not be read as a fence."""
    options.update(inputs)
    return True


def _fence(source: str, language: str, css_class: str, options: dict[str, Any], *_: Any, **rest: Any) -> str:
    attribute = f' class="language-{escape(language)}"' if language else ""
    block = f"<pre><code{attribute}>{escape(source, quote=False)}\n</code></pre>"
    title = options.get("title")
    return f"<figure><figcaption>{escape(title)}</figcaption>{block}</figure>" if title else block


class _Reshape(Treeprocessor):
    def run(self, root: Element) -> None:
        for index, element in enumerate(list(root.iter())):
            classes = element.get("class", "").split()
            if element.tag == "div" and "admonition" in classes:
                element.tag = "blockquote"
                element.set("class", _alert_classes(classes))
            elif element.tag == "details" and classes:
                element.set("class", _alert_classes(classes))
            elif "admonition-title" in classes:
                element.set("class", "markdown-alert-title")
            elif element.tag == "div" and "tabbed-set" in classes:
                _as_details(element, group=f"tabs-{index}")
            elif element.tag == "div" and classes == ["footnote"]:
                element.tag = "section"
                element.set("class", "footnotes")
                element[:] = [child for child in element if child.tag != "hr"]
            elif element.tag == "sup" and element.get("id", "").startswith("fnref"):
                element.set("class", "footnote-ref")


def _alert_classes(classes: list[str]) -> str:
    kind = next((_ALERT_BY_TYPE[name] for name in classes if name in _ALERT_BY_TYPE), "note")
    return f"markdown-alert markdown-alert-{kind}"


def _as_details(tabs: Element, group: str) -> None:
    """A browser keeps one of the <details> that share a name open, so tabs need neither a script nor form controls."""
    parts = list(tabs)
    if [part.tag for part in parts] != ["input", "label", "div"] * (len(parts) // 3):
        return  # An author's own element, which only has the same class.
    tabs[:] = []
    tabs.attrib = {"class": "tabs"}
    for radio, label, content in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        label.tag, label.attrib = "summary", {}
        state = {"open": ""} if "checked" in radio.attrib else {}
        SubElement(tabs, "details", {"name": group, **state}).extend([label, content])
