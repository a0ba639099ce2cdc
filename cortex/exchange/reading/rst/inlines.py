"""Write docutils' inline nodes as Markdown. Text stays text: whatever Markdown would read as markup is escaped."""

import re
from urllib.parse import quote

from docutils import nodes

from cortex.exchange.reading.rst.site import anchor_of

_MARKUP = re.compile(r"[\\`*\[\]<~]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;)")
_OPENS_A_BLOCK = re.compile(r"^[ \t]*(\d{1,9}(?=[.)](?:\s|$))|(?=>|(?:#{1,6}|[+-])(?:\s|$)|[-=|: ]+$))", re.M)


def escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", text)


def paragraph(node: nodes.Node) -> str:
    return _OPENS_A_BLOCK.sub(r"\1\\", children(node).strip())


def one_line(node: nodes.Node) -> str:
    return " ".join(children(node).split())


def children(node: nodes.Node) -> str:
    parts: list[str] = []
    for part in filter(None, map(inline, node.children)):
        if parts and parts[-1].endswith("!") and part.startswith("["):  # would make an image
            parts[-1] = parts[-1][:-1] + "\\!"
        parts.append(part)
    return "".join(parts)


def code(text: str) -> str:
    text = text.replace("\n", " ")
    ticks = "`" * (longest_ticks(text) + 1)
    return f"{ticks} {text} {ticks}" if "`" in text else f"`{text}`"


def longest_ticks(text: str) -> int:
    return max(map(len, re.findall("`+", text)), default=0)


def inline(node: nodes.Node) -> str:
    match node:
        case nodes.Text():
            return escaped(node.astext())
        case nodes.literal() | nodes.math():
            return code(node.astext())
        case nodes.strong():
            return f"**{children(node)}**"
        case nodes.emphasis() | nodes.title_reference():
            return f"*{children(node)}*"
        case nodes.subscript() | nodes.superscript():
            return f"<{node.tagname[:3]}>{children(node)}</{node.tagname[:3]}>"
        case nodes.image():
            return f"![{escaped(' '.join(node.get('alt', '').split()))}]({_destination(node['uri'])})"
        case nodes.footnote_reference() | nodes.citation_reference():
            return f"[^{node['refid']}]" if "refid" in node else escaped(f"[{node.astext()}]")
        case nodes.reference():
            return _link(node)
        case nodes.system_message():
            return ""
    return children(node)


def _link(node: nodes.reference) -> str:
    address = node.get("refuri")
    if address == node.astext() and re.fullmatch(r"https?://[^\s<>]+", address):
        return f"<{address}>"
    if address:
        return f"[{one_line(node)}]({_destination(address)})"
    target = node.document.ids.get(node.get("refid", "")) if node.document else None
    if isinstance(target, nodes.section):
        return f"[{one_line(node)}]({anchor_of(target[0].astext())})"
    return children(node)


def _destination(address: str) -> str:
    return re.sub(r"[\s()<>\\|]", lambda match: quote(match[0]), address)
