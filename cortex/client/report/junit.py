"""Read JUnit XML, a format with no standard, as pytest, Surefire, jest and Go's converters write it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from cortex.core.text import NotText, decode_text

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""")
# Test runners copy colour codes and other control characters from a test's output, although XML forbids them.
_COLOUR = re.compile(r"(?:\x1b|&#27;|&#x1[bB];|#x1B)\[[0-9;]*m")
_CONTROL = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#0*(?:[0-8]|1[124-9]|2[0-9]|3[01]);|&#x0*(?:[0-8bcef]|1[0-9a-f]);", re.I
)


class Unreadable(Exception):
    pass


@dataclass(frozen=True)
class Case:
    name: str
    result: Literal["passed", "failed", "skipped"]
    message: str = ""


def read_cases(data: bytes) -> list[Case]:
    root = _parse(_CONTROL.sub("", _COLOUR.sub("", _decode(data))).strip())
    if root.tag not in {"testsuites", "testsuite"}:
        raise Unreadable(f"It is not JUnit XML: it starts with <{root.tag[:50]}>, not <testsuites> or <testsuite>.")
    cases = [_case(element) for element in root.iter("testcase")]
    if not any(case.result == "failed" for case in cases):
        cases += _failures_outside_tests(root)
    return cases


def _decode(data: bytes) -> str:
    try:
        data.decode()
    except UnicodeDecodeError:  # Only now believe the declaration: a file that was saved again keeps its old one.
        if declared := _DECLARED_ENCODING.match(data):
            with suppress(LookupError, UnicodeError):
                if (text := data.decode(declared[1].decode())).lstrip().startswith("<?xml"):
                    data = text.encode()
    try:
        return decode_text(data)
    except NotText as error:
        raise Unreadable(str(error)) from None


def _parse(text: str) -> Element:
    def refuse_entities(*_: object) -> NoReturn:
        raise Unreadable("It declares XML entities, which a test report has no need of.")

    if not text:
        raise Unreadable("It is empty.")
    tree, parser = TreeBuilder(), expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = refuse_entities
    parser.StartElementHandler = lambda tag, attributes: tree.start(tag.rpartition(":")[2].lower(), attributes)
    parser.EndElementHandler = lambda tag: tree.end(tag.rpartition(":")[2].lower())
    parser.CharacterDataHandler = tree.data
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise Unreadable(f"It is not XML, or is cut short: {error}.") from None
    return tree.close()


def _case(element: Element) -> Case:
    group, name = element.get("classname", "").strip(), element.get("name", "").strip()
    name = (name if name.startswith(group) else f"{group} {name}".strip()) or "(unnamed)"
    # Surefire's flakyFailure and flakyError are earlier tries of a test that passed in the end.
    for child in element:
        if child.tag in {"failure", "error"}:
            return Case(name, "failed", _message(child))
    is_skipped = element.find("skipped") is not None or element.get("status") in {"notrun", "disabled", "skipped"}
    return Case(name, "skipped" if is_skipped else "passed")


def _message(failure: Element) -> str:
    message, text = failure.get("message", "").strip(), (failure.text or "").strip()
    # For Go, every message is "Failed".
    return (text or message) if message in {"", "Failed"} else message


def _failures_outside_tests(root: Element) -> Iterator[Case]:
    """A suite that could not be built or set up may show only in its counts."""
    for suite in (*root.iter("testsuite"), root):
        counted = any(suite.get(count, "").strip(" 0.") for count in ("failures", "errors"))
        if counted or suite.find("error") is not None or suite.find("failure") is not None:
            yield Case(suite.get("name") or "(unnamed)", "failed", "The suite reports an error outside its tests.")
            return
