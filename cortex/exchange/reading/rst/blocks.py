"""Write docutils' block nodes as Markdown. A node without a rule gives its children, so that no text is lost."""

import re
from itertools import count

from docutils import nodes

from cortex.exchange.reading.rst.inlines import code, escaped, inline, longest_ticks, one_line, paragraph

_ALERTS = {
    "tip": "TIP",
    "hint": "TIP",
    "important": "IMPORTANT",
    "attention": "IMPORTANT",
    "warning": "WARNING",
    "caution": "CAUTION",
    "danger": "CAUTION",
    "error": "CAUTION",
}


def blocks(parent: nodes.Node, start: int = 0) -> str:
    return "\n\n".join(filter(None, map(_block, parent.children[start:])))


def fenced(text: str, language: str = "") -> str:
    fence = "`" * max(3, longest_ticks(text) + 1)
    if not re.fullmatch(r"[\w+#.-]*", language):  # code that starts on the directive's own line
        return fenced(f"{language}\n{text}".rstrip())
    return f"{fence}{language}\n{text}\n{fence}"


def _block(node: nodes.Node) -> str:
    match node:
        case nodes.title() if isinstance(node.parent, nodes.section):
            return _heading(node, one_line(node))
        case nodes.title() | nodes.subtitle() | nodes.rubric() | nodes.term():
            return f"**{one_line(node).replace('**', '')}**" if node.children else ""
        case nodes.literal_block() | nodes.doctest_block() | nodes.math_block():
            return _code_block(node)
        case nodes.comment():
            if "highlight" in node and node.document:
                node.document["highlight"] = node["highlight"]
            return _comment(node.astext())
        case nodes.target() if "refuri" in node and not node.referenced:
            return _comment(f"{' '.join(node['names'])} {node['refuri']}".strip())
        case nodes.system_message():
            return _unparsed(node)
        case nodes.substitution_definition() | nodes.target() | nodes.pending():
            return ""
        case nodes.transition():
            return "***"
        case nodes.image() | nodes.reference():
            return inline(node)
        case nodes.bullet_list() | nodes.definition_list() | nodes.field_list() | nodes.option_list():
            return _list([_hanging("- ", _block(item)) for item in node.children])
        case nodes.enumerated_list():
            numbered = zip(count(node.get("start", 1)), node.children)
            return _list([_hanging(f"{number}. ", _block(item)) for number, item in numbered])
        case nodes.field():
            gap = " " if node.children[1].children and type(node.children[1].children[0]) is nodes.paragraph else "\n"
            return f"**{one_line(node.children[0])}:**{gap}{blocks(node.children[1])}".rstrip()
        case nodes.option_group():
            return code(node.astext())
        case nodes.line_block():
            return "\\\n".join(filter(None, map(paragraph, node.findall(nodes.line))))
        case nodes.Admonition() if isinstance(node, nodes.Element):
            return _quoted(f"[!{_ALERTS.get(node.tagname, 'NOTE')}]\n{blocks(node)}")
        case nodes.block_quote() if _is_indented_list(node):
            return blocks(node)
        case nodes.block_quote() | nodes.topic() | nodes.sidebar():
            return _quoted(blocks(node))
        case nodes.attribution():
            return f"— {one_line(node)}"
        case nodes.footnote() | nodes.citation():
            if node["backrefs"]:
                return _hanging(f"[^{node['ids'][0]}]: ", blocks(node, 1), indent=4)
            # Markdown hides a footnote that nothing refers to.
            return f"{escaped(f'[{node.children[0].astext()}]')}\n{blocks(node, 1)}"
        case nodes.tgroup():
            return _table(node)
        case nodes.TextElement():
            return paragraph(node)
        case nodes.Text():
            return inline(node)
    return blocks(node)


def _comment(text: str) -> str:
    return f"<!-- {re.sub('--!?>', '-- >', text)} -->" if text else ""


def _heading(node: nodes.Node, text: str) -> str:
    level = 0
    while node := node.parent:
        level += isinstance(node, nodes.section)
    return "#" * min(max(level, 1), 6) + " " + re.sub(r"(?<= )#+$", r"\\\g<0>", text)


def _code_block(node: nodes.Element) -> str:
    language = {"doctest_block": "pycon", "math_block": "math"}.get(node.tagname) or node.get("language")
    return fenced(node.astext(), language or (node.document.get("highlight", "") if node.document else ""))


def _unparsed(message: nodes.system_message) -> str:
    """A message holds the source that docutils gave up on, but also a title that it did read."""
    sources = [child.astext() for child in message.children if isinstance(child, nodes.literal_block)]
    if not sources or "line too short" in message.children[0].astext():
        return ""
    words = [line.strip() for line in sources[0].split("\n") if re.search(r"[^\W_]", line)]
    if len(words) == 1 and re.search("title|overline", message.children[0].astext(), re.I):
        return _heading(message, escaped(words[0]))
    return "\n\n".join(fenced(source.strip("\n"), "rst") for source in sources)


def _is_indented_list(quote: nodes.block_quote) -> bool:
    """People indent lists and tables for their looks, and don't mean a quotation."""
    return all(isinstance(child, nodes.Sequential | nodes.table | nodes.system_message) for child in quote.children)


def _list(items: list[str]) -> str:
    return ("\n\n" if any("\n\n" in item for item in items) else "\n").join(items)


def _hanging(marker: str, text: str, indent: int = 0) -> str:
    return (marker + re.sub(r"\n(?=.)", "\n" + " " * (indent or len(marker)), text)).rstrip()


def _quoted(text: str) -> str:
    return "\n".join(f"> {line}" if line else ">" for line in text.split("\n")) if text else ""


def _table(group: nodes.tgroup) -> str:
    """Markdown has one header row and no spans: a spanning cell's text stands in its first place."""
    parts = [part for part in group.children if isinstance(part, nodes.thead | nodes.tbody)]
    rows = [row for part in parts for row in part.children]
    cells: dict[tuple[int, int], str] = {}
    for y, row in enumerate(rows):
        x = 0
        for entry in (child for child in row.children if isinstance(child, nodes.entry)):
            while (y, x) in cells:
                x += 1
            for down in range(entry.get("morerows", 0) + 1):
                cells |= {(y + down, x + across): "" for across in range(entry.get("morecols", 0) + 1)}
            cells[y, x] = _cell(entry).replace("|", "\\|")
    columns = range(max((x + 1 for _, x in cells), default=1))
    lines = [[cells.get((y, x), "") for x in columns] for y in range(len(rows))]
    header = lines.pop(0) if isinstance(parts[0], nodes.thead) else ["" for _ in columns]
    return "\n".join(f"| {' | '.join(line)} |" for line in [header, ["---" for _ in columns], *lines])


def _cell(node: nodes.Node) -> str:
    """A cell is one line, so its blocks are set apart by breaks."""
    match node:
        case nodes.literal_block() | nodes.doctest_block() | nodes.math_block():
            return "<br>".join(code(line) for line in node.astext().split("\n") if line.strip())
        case nodes.paragraph() | nodes.line():
            return one_line(node)
        case nodes.system_message():
            return "<br>".join(map(_cell, node.findall(nodes.literal_block)))
        case nodes.TextElement() | nodes.image() | nodes.footnote():
            return " ".join(_block(node).split())
    text = "<br>".join(filter(None, map(_cell, node.children)))
    if isinstance(node, nodes.list_item):
        is_numbered = isinstance(node.parent, nodes.enumerated_list)
        return f"{node.parent.index(node) + node.parent.get('start', 1)}. {text}" if is_numbered else f"• {text}"
    return text
