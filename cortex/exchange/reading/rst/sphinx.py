"""Sphinx's usual roles and directives as plain docutils nodes. One that isn't known keeps its text."""

import re
from functools import partial
from typing import Any

from docutils import nodes, utils
from docutils.parsers.rst import Directive, directives, roles
from docutils.parsers.rst.languages import en
from docutils.parsers.rst.states import Inliner

from cortex.exchange.reading.rst.site import Site

_CODE = {"code", "code-block", "sourcecode", "doctest", "testcode", "testoutput"}
_DIAGRAMS = {"mermaid": "mermaid", "uml": "plantuml", "plantuml": "plantuml", "graphviz": "dot"}
_NOTES = {
    "seealso": "See also",
    "todo": "To do",
    "versionadded": "Added in version",
    "versionchanged": "Changed in version",
    "versionremoved": "Removed in version",
    "deprecated": "Deprecated since version",
}
_WRAPPERS = {"only", "glossary", "hlist", "centered", "tabs", "tab", "tab-set", "tab-item", "dropdown", "collapse"}
_FOR_THE_BUILD = {"contents", "sectnum", "index", "meta", "tabularcolumns", "currentmodule", "rst-class", "title"}
_FILES = {"include", "literalinclude", "raw"}
_REPLACED = {*_CODE, *_FOR_THE_BUILD, *_FILES, "date"}  # `date` would give the day of the import
_PROSE_ROLES = {"term", "abbr", "dfn", "guilabel", "menuselection", "index"}
_OPTION = re.compile(r":([\w-]+):(?:\s+(.*))?")


def register(file: str, text: str, site: Site) -> None:
    """docutils has no hook for unknown names, so those that the text may use are registered beforehand."""
    directive = type("Directive", (_AnyDirective,), {"file": file, "site": site})
    for name in set(re.findall(r"(?<![\w:.+-])([\w:.+-]{1,60}?) ?::(?!\S)", text.lower())):
        if name in _REPLACED or name not in en.directives:
            directives.register_directive(name, directive)
    for before, after in set(re.findall(r":(\w[\w:.+-]{0,60}):`|`:(\w[\w:.+-]{0,60}):", text.lower())):
        if (before or after) not in en.roles:
            role: Any = partial(_any_role, file, site)
            roles.register_local_role(before or after, role)


def _titled(text: str) -> tuple[str, str]:
    """`Title <target>`, or only a target."""
    title, bracket, target = " ".join(text.split()).rpartition("<")
    return (title.strip(), target[:-1]) if bracket and title and target.endswith(">") else ("", " ".join(text.split()))


def _any_role(
    file: str, site: Site, name: str, source: str, text: str, line: int, inliner: Inliner, *_: Any, **__: Any
) -> tuple[list[nodes.Node], list[nodes.system_message]]:
    text = utils.unescape(text)
    title, target = _titled(text)
    kind = name.lower().removeprefix("std:")
    link = None
    if kind == "download":
        link = target, target
    elif kind == "doc" and ":" not in target:  # with a colon, it is another project's page
        link = site.page(file, target)
    elif kind in ("ref", "numref", "any"):
        link = site.label(file, target)
    if link:
        return [nodes.reference(source, title or link[1], refuri=link[0])], []
    if kind in ("doc", "ref", "numref"):
        message = inliner.reporter.warning(f"The reference to “{target}” leads to no imported record.", line=line)
        return [nodes.Text(f"{title} ({target})" if title else target)], [message]
    if kind in _PROSE_ROLES:
        return [nodes.Text(title or target)], []
    shown = title or (target.rpartition(".")[2].lstrip("~") if target.startswith("~") and "/" not in target else target)
    is_code_object = re.fullmatch(r"(?:\w+:)?(?:class|func|meth|mod|attr|obj|exc|data|const)", kind)
    return [nodes.literal(source, shown if is_code_object else text)], []


class _AnyDirective(Directive):
    """It declares no arguments or options, so docutils hands over the whole block and refuses nothing."""

    has_content = True
    file: str
    site: Site

    def run(self) -> list[nodes.Node]:
        name = self.name.lower()
        argument = self.block_text.split("\n")[0].partition("::")[2].strip()
        self.content = self.content[bool(argument) :]
        while self.content and (option := _OPTION.fullmatch(self.content[0].strip())):
            self.options[option[1]] = option[2] or ""
            self.content = self.content[1:]
        text = "\n".join(self.content).strip("\n")
        caption = [nodes.rubric("", self.options["caption"])] if self.options.get("caption") else []

        if name in _CODE or (name in _DIAGRAMS and text and not argument):
            return [*caption, nodes.literal_block("", text, language=_DIAGRAMS.get(name, argument))]
        if name == "highlight":
            return [nodes.comment("", "", highlight=argument)]
        if name == "toctree":
            entries = [self._entry(line) for line in [argument, *self.content] if line.strip()]
            return [*caption, nodes.bullet_list("", *entries, classes=["toctree"])]
        if name in _FOR_THE_BUILD:
            return [nodes.comment("", self.block_text.strip())]
        if name in _NOTES:
            is_version = "version" in _NOTES[name]
            version, _, rest = argument.partition(" ") if is_version else ("", "", argument)
            title = nodes.title("", f"{_NOTES[name]} {version}".strip())
            return [self._filled(nodes.admonition("", title), rest)]
        if name in _WRAPPERS:
            return [self._filled(nodes.container("", *([nodes.rubric("", argument)] if argument else [])), "")]
        reason = f"The directive “{name}” is not known"
        if name in _FILES or name in _DIAGRAMS:
            reason = f"The directive “{name}” is not run: included files and raw content are never read"
        message = self.state.document.reporter.warning(f"{reason}. Its text is kept.", line=self.lineno)
        return [message, nodes.literal_block("", self.block_text.strip(), language="rst")]

    def _entry(self, line: str) -> nodes.list_item:
        title, target = _titled(line)
        destination, text = (target, target) if "://" in target else self.site.page(self.file, target)
        link = nodes.literal("", target) if "*" in target else nodes.reference("", title or text, refuri=destination)
        return nodes.list_item("", nodes.paragraph("", "", link))

    def _filled(self, node: nodes.Element, opening: str) -> nodes.Element:
        if opening:
            node += nodes.paragraph("", "", *self.state.inline_text(opening, self.lineno)[0])
        self.state.nested_parse(self.content, self.content_offset, node)
        return node
