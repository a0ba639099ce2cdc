import unicodedata

import pytest

from cortex.core.text import NotText, decode_text

TEXT = "# Größe ändern\n\nIt’s „groß“, déjà vu: 5 €.\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_every_way_of_saving_gives_the_same_text(encoding, line_end):
    assert decode_text(TEXT.replace("\n", line_end).encode(encoding)) == TEXT


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("text", ["# 認証方式\n\n我们决定采用数据库分片，一起使用。\n", "# Выбор Kafka\n"])
def test_unmarked_utf16_is_found_in_any_script(text, encoding):
    assert decode_text(text.encode(encoding)) == text


def test_accents_are_composed_and_no_byte_order_mark_survives():
    assert decode_text(f"\ufeff\ufeff{unicodedata.normalize('NFD', TEXT)}\ufeff".encode()) == TEXT


def test_a_legacy_character_in_a_utf8_file_spoils_nothing_else():
    assert decode_text(TEXT.encode() + "don’t".encode("cp1252")) == TEXT + "don’t"


def test_an_empty_file_is_empty_text():
    assert decode_text(b"") == ""


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01", "binary"),
        (bytes(range(256)), "binary"),
        (b"# A title\0 and more\n", "binary"),
        (TEXT.encode("utf-16")[:-1], "cut short"),
        ("# Выбор очереди".encode("cp1251"), "Save it as UTF-8"),
        ("# データベースの選択".encode("shift_jis"), "Save it as UTF-8"),
    ],
)
def test_what_is_not_readable_text_is_refused_with_its_cause(data, cause):
    with pytest.raises(NotText, match=cause):
        decode_text(data)
