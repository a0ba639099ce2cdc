"""Check JSON and XML as streams. Parsers hold a whole token in memory, so long ones are shortened on the way in."""

import re
from array import array
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path
from xml.parsers import expat

from cortex.assets.media.reading import Mismatch, TooLarge, require
from cortex.assets.media.text import pieces

MAX_DEPTH = 256
MAX_DIGITS = 2_000
MAX_XML_NAMES = 10_000
MAX_XML_TAG_BYTES = 1024 * 1024
MAX_XML_ENTITY_LENGTH = 256

_FEED_BYTES = 1024  # so that too few events pile up to wake the garbage collector
_STRING_START = re.compile(rb'"(?:[^"\\\x00-\x1f]++|\\[/bfnrt]|\\u[0-9a-fA-F]{4})*+')
# Escapes that would hide where a string ends, and halves of surrogate pairs, which JSON allows and the parser doesn't.
_PLAIN_ESCAPES = {rb"\\": b"_", rb"\"": b"_", rb"\ud": rb"\u0", rb"\uD": rb"\u0"}
_DIGITS_AS_ZEROS = bytes.maketrans(b"123456789", b"000000000")
_BRACKETS_AS_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[{]}"))
_LONG_RUN = re.compile(r"""(?<![^<>&"'])([^<>&"']{256})[^<>&"']{512,}([^<>&"']{256})""")


def check_json(path: Path) -> None:
    """A large file has millions of tokens, so no Python code runs for each."""
    import ijson

    events = ijson.sendable_list()
    parser = ijson.basic_parse_coro(events)
    depth = 0
    try:
        for piece in _json_with_short_strings(path):
            outside_strings = b'"'.join(piece.split(b'"')[::2])
            if b"0" * (MAX_DIGITS + 1) in outside_strings.translate(_DIGITS_AS_ZEROS):
                raise TooLarge(f"The file holds a number of more than {MAX_DIGITS:,} digits.")
            for start in range(0, len(piece), _FEED_BYTES):
                parser.send(piece[start : start + _FEED_BYTES])
                events.clear()
            steps = array("b", outside_strings.translate(_BRACKETS_AS_STEPS, _NOT_BRACKETS))
            _within_depth(max(accumulate(steps, initial=depth)))
            depth += sum(steps)
        parser.close()
    except (ijson.JSONError, ValueError, ArithmeticError) as error:
        cause = re.search(r"error: ([\w ,:'{}\[\]-]+)", str(error))
        found = cause[1].strip() if cause else "its syntax is wrong"
        raise Mismatch(f"{found}. JSON has no comments, trailing commas, NaN or Infinity") from None


def _json_with_short_strings(path: Path) -> Iterator[bytes]:
    """Pieces that end outside a string, and in which every quote opens or closes one."""
    pending = b""
    for piece in pieces(path):
        data = pending + piece.encode()
        for escape, plain in _PLAIN_ESCAPES.items():
            data = data.replace(escape, plain)
        end = data.rindex(b'"') if data.count(b'"') % 2 else len(data)
        pending = _STRING_START.sub(b'"', data[end:], count=1)
        require(len(pending) <= len(r'"\u000'), "a string holds a line break or a bad escape")
        if end:
            yield data[:end]
    require(not pending, "a string is never closed")


def _within_depth(depth: int) -> int:
    if depth > MAX_DEPTH:
        raise TooLarge(f"The file nests more than {MAX_DEPTH} levels deep.")
    return depth


def check_svg(path: Path) -> None:
    require(check_xml(path).rpartition(":")[2] == "svg", "its root element is not <svg>")


def check_xml(path: Path) -> str:
    """Return the root element's name. Expat fetches nothing unless it is given a handler that does."""
    root, depth, fed = "", 0, 0
    names: dict[str, str] = {}

    def enter(name: str, _attributes: object) -> None:
        nonlocal root, depth
        root, depth = root or name, _within_depth(depth + 1)

    def leave(_name: str) -> None:
        nonlocal depth
        depth -= 1

    parser = expat.ParserCreate("utf-8", intern=names)
    parser.StartElementHandler, parser.EndElementHandler, parser.EntityDeclHandler = enter, leave, _check_entity
    try:
        for piece in pieces(path):
            data = _LONG_RUN.sub(r"\1\2", (piece if fed else piece.lstrip()).replace("&#10;", " ")).encode()
            parser.Parse(data)
            fed += len(data)
            if len(names) > MAX_XML_NAMES:
                raise TooLarge(f"The file uses more than {MAX_XML_NAMES:,} different names.")
            if (not root and fed > MAX_XML_TAG_BYTES) or fed - parser.CurrentByteIndex > MAX_XML_TAG_BYTES:
                raise TooLarge(f"The file has a tag or a DOCTYPE of more than {MAX_XML_TAG_BYTES >> 20} MiB.")
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise Mismatch(expat.ErrorString(error.code)) from None
    return root


def _check_entity(_name: str, _is_parameter: bool, value: str | None, *_source: str | None) -> None:
    """Drawing programs name their namespaces with short entities. Nested ones can grow without bound."""
    if value and (len(value) > MAX_XML_ENTITY_LENGTH or "&" in value or "<" in value):
        raise TooLarge(f"The file declares an entity with markup or over {MAX_XML_ENTITY_LENGTH} characters.")
