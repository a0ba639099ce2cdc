"""Refuse a document that is too deep, or that its substitutions would blow up, before they are applied."""

from functools import cache
from typing import Any

from docutils import nodes
from docutils.parsers import rst
from docutils.transforms import Transform, references

MAX_DEPTH = 50
MAX_LINE_LENGTH = 20_000  # also of a substitution's text
TOO_DEEP = f"it is nested more than {MAX_DEPTH} levels deep"
TOO_LONG = f"a line or a substitution in it is longer than {MAX_LINE_LENGTH:,} characters"


class Refused(BaseException):
    """Not an Exception, which docutils might catch."""


class LimitedParser(rst.Parser):
    def get_transforms(self) -> list[type[Transform]]:
        return [*super().get_transforms(), _CheckLimits]


class _CheckLimits(Transform):
    default_priority = references.Substitutions.default_priority - 1

    def apply(self, **kwargs: Any) -> None:
        if _depth(self.document) > MAX_DEPTH:
            raise Refused(TOO_DEEP)
        definitions = {name.lower(): node for name, node in self.document.substitution_defs.items()}
        entered = set()

        @cache
        def length(name: str) -> int:
            if name in entered or name not in definitions:  # docutils reports circular and missing ones
                return 0
            entered.add(name)
            inner = definitions[name].findall(nodes.substitution_reference)
            return len(definitions[name].astext()) + sum(length(use["refname"].lower()) for use in inner)

        if any(length(name) > MAX_LINE_LENGTH for name in definitions):
            raise Refused(TOO_LONG)


def _depth(node: nodes.Node) -> int:
    return 1 + max(map(_depth, node.children), default=0)
