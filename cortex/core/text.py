"""Turn a text file's bytes into the same string, however an editor saved it."""

import codecs
import re
import unicodedata

from cortex.core.errors import Code, DomainError

# UTF-32's little-endian mark begins with UTF-16's, so it stands first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")


class NotText(DomainError):
    def __init__(self, message: str) -> None:
        super().__init__(Code.VALIDATION_ERROR, message)


def decode_text(data: bytes) -> str:
    """Read UTF-8, UTF-16, UTF-32 or Windows-1252 as NFC text with LF line ends, or raise `NotText`."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        text = data.decode(encoding) if encoding else data.decode("utf-8", "surrogateescape")
    except UnicodeDecodeError as error:
        raise NotText(f"The file is damaged or cut short: byte {error.start} is not valid UTF-16 or UTF-32.") from None
    if "\0" in text or len(_CONTROL.findall(text)) > len(text) / 20:
        raise NotText("The file holds binary data, not text.")
    if _STRAY_BYTE.search(text):
        text = _windows_1252(data, as_utf8=text)
    # Ctrl-Z is the end-of-file mark of old Windows tools.
    text = re.sub(r"\r\r?\n|\r", "\n", text.replace("\ufeff", "").rstrip("\x1a"))
    return unicodedata.normalize("NFC", text)


def _unmarked_utf16(data: bytes) -> str | None:
    """In any script, UTF-16 pairs spaces, line ends and markup with a zero byte, always on the same side."""
    first, second = data[0::2].count(0), data[1::2].count(0)
    if max(first, second) <= max(1, len(data) / 40) or min(first, second) > max(first, second) / 4:
        return None
    return "utf-16-be" if first > second else "utf-16-le"


def _windows_1252(data: bytes, *, as_utf8: str) -> str:
    stray = len(_STRAY_BYTE.findall(as_utf8))
    try:
        if len(_NOT_ASCII.findall(as_utf8)) >= 2 * stray:  # UTF-8 into which a legacy editor wrote a few characters
            return _STRAY_BYTE.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252"), as_utf8)
        # Western languages don't put four accented letters in a row; Cyrillic, Greek and CJK code pages do.
        if not re.search(rb"[\xc0-\xff]{4}|(?:[\x81-\x83][\x40-\xfc]){3}|(?:[\xb0-\xf7][\xa1-\xfe]){4}", data):
            return data.removeprefix(codecs.BOM_UTF8).decode("cp1252")
    except UnicodeDecodeError:
        pass
    raise NotText("The file's encoding is not UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")
