import json
import random
import re
import tracemalloc
from contextlib import suppress

import pytest

from cortex.assets.media import SUPPORTED_TYPES, Inspection, inspect
from cortex.assets.media.text import PIECE_BYTES
from cortex.core.errors import Code, DomainError
from tests.assets import samples

ID3 = b"ID3\x04\0\0\0\0\x01\0" + bytes(128)
VALID = {
    "text/plain": "Café".encode(),
    "text/csv": b"a,b\n1,2\n",
    "text/markdown": b"# Title",
    "application/json": rb'{"a": [1e400, 123456789012345678901234567890, "\ud83d"]}',
    "application/xml": b"<?xml version='1.0'?><a><b/></a>",
    "image/svg+xml": b'<!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg">]><svg xmlns="&ns;"/>',
    "application/pdf": samples.pdf("Hello"),
    "application/dxf": samples.dxf(),
    "image/png": samples.image("PNG"),
    "image/jpeg": samples.image("JPEG"),
    "image/gif": samples.image("GIF"),
    "image/webp": samples.image("WEBP"),
    "audio/wav": samples.wav(),
    "audio/mpeg": ID3 + samples.mp3(),
    "audio/mpga": samples.mp3(1),
    "audio/opus": samples.opus(),
    "audio/aac": samples.aac(),
    "audio/flac": samples.flac(),
    "audio/webm": samples.webm(),
    "audio/mp4": samples.fragmented_mp4(),
    "audio/m4a": samples.mp4(),
    "audio/pcm": bytes(4),
    "audio/l16": bytes(4),
    "audio/l24": bytes(3),
}


def short(value):
    return value if isinstance(value, str) else ""


@pytest.fixture
def look(tmp_path):
    def look(data, declared="", name="file"):
        (tmp_path / "upload").write_bytes(data)
        return inspect(tmp_path / "upload", declared_type=declared, file_name=name)

    return look


@pytest.mark.parametrize("media_type", sorted(SUPPORTED_TYPES))
def test_each_type_accepts_its_own_bytes_and_refuses_others(look, media_type):
    assert look(VALID[media_type], media_type).media_type == media_type
    with pytest.raises(DomainError, match=re.escape(f"not valid {media_type}")) as refusal:
        look(b"\x7fELF\2\1\1" + bytes(range(252)), media_type)
    assert (refusal.value.code, refusal.value.details[0].field) == (Code.VALIDATION_ERROR, "media_type")


@pytest.mark.parametrize("media_type", sorted(SUPPORTED_TYPES))
def test_a_damaged_file_is_refused_or_keeps_its_type_but_never_crashes(look, media_type):
    chance = random.Random(1)
    for _ in range(60):
        data = bytearray(VALID[media_type])
        for _ in range(2):
            data[chance.randrange(min(len(data), 200))] = chance.choice([0, 1, 255, chance.randrange(256)])
        with suppress(DomainError):
            assert look(data[: chance.choice([None, chance.randrange(len(data))])], media_type).media_type == media_type


@pytest.mark.parametrize(
    ("data", "declared", "name", "expected"),
    [
        (b"a,b", "application/vnd.ms-excel", "R.CSV", ("text/csv", "spreadsheet", "dataset")),
        (b"\xd0\xcf\0", "application/vnd.ms-excel", "r.xls", ("application/vnd.ms-excel", "spreadsheet", "dataset")),
        (samples.webm(), " Audio/WebM;codecs=opus", "a", ("audio/webm", "audio", "document")),
        (samples.opus(), "audio/ogg", "a.opus", ("audio/opus", "audio", "document")),
        (samples.dxf(binary=True), "image/vnd.dxf", "a", ("application/dxf", "file", "image")),
        (samples.image("PNG"), "application/octet-stream", "a.jpg", ("image/png", "image", "image")),
        (samples.image("WEBP", lossless=True), "", "a", ("image/webp", "image", "image")),
        (ID3 + samples.flac(), "", "a", ("audio/flac", "audio", "document")),
        (b"[1]", "", "a.json", ("application/json", "json", "structured")),
        (b"[1,", "", "a.json", ("text/plain", "text", "document")),
        ("notes".encode("utf-16"), "", "NOTES", ("text/plain", "text", "document")),
        (b"print(1)", "", "a.py", ("text/plain", "text", "code")),
        (b"", "", "empty.txt", ("text/plain", "text", "document")),
        (b"PK\3\4\0", "application/x-zip-compressed", "a.zip", ("application/zip", "archive", "document")),
        (bytes(64), "", "a.png", ("application/octet-stream", "unknown", "document")),
        (samples.png_claiming(20_000, 1), "", "a.png", ("application/octet-stream", "unknown", "document")),
        (b"anything", "video/mp4", "a.mp4", ("video/mp4", "video", "document")),
    ],
    ids=short,
)
def test_the_type_is_normalised_or_inferred(look, data, declared, name, expected):
    assert look(data, declared, name) == Inspection(*expected)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize(
    ("media_type", "text"),
    [("text/csv", "café,€\r\n"), ("application/json", '{"café": "€"}'), ("image/svg+xml", "<svg><é>€</é></svg>")],
)
def test_text_is_accepted_in_any_encoding(look, encoding, media_type, text):
    assert look(text.encode(encoding), media_type).media_type == media_type


@pytest.mark.parametrize(
    ("media_type", "data", "cause"),
    [
        ("text/html\r\nX: y", b"a", "Give a media type"),
        ("image/jpeg", samples.image("PNG"), "looks like image/png"),
        ("image/png", samples.image("PNG")[:-20], "cut short"),
        ("image/webp", samples.image("WEBP")[:-2], "cut short"),
        ("image/svg+xml", b"<html/>", "root element"),
        ("application/xml", b"<a><b></a>", "mismatched tag"),
        ("application/json", b"", "not valid"),
        ("application/json", b'{"a": 1} {}', "trailing garbage"),
        ("application/json", b'1 "a', "never closed"),
        ("application/json", rb'["a\x and more', "bad escape"),
        ("application/pdf", samples.pdf("a")[:-30], "cut short"),
        ("application/dxf", samples.dxf()[:-30], "cut short"),
        ("text/plain", b"a" * 200_000 + b"\0", "binary"),
        ("audio/wav", samples.wav()[:-1], "its length"),
        ("audio/wav", samples.wav(seconds=0), "empty"),
        ("audio/mpeg", samples.mp3(1)[:-1], "cut short"),
        ("audio/mpeg", ID3, "MPEG audio frame"),
        ("audio/aac", samples.aac(1)[:-1], "whole ADTS frame"),
        ("audio/opus", samples.opus(channels=0), "zero"),
        ("audio/webm", samples.webm(codec=b"V_VP8"), "no Opus or Vorbis"),
        ("audio/webm", samples.webm(doc_type=b"matroska"), "DocType"),
        ("audio/webm", samples.webm(sound=b""), "no sound"),
        ("audio/mp4", samples.mp4(handler=b"vide"), "no audio track"),
        ("audio/mp4", samples.mp4(sound=b""), "no sound"),
        ("audio/l24", bytes(4), "3-byte samples"),
    ],
    ids=short,
)
def test_a_mismatch_names_its_cause(look, media_type, data, cause):
    with pytest.raises(DomainError, match=cause) as refusal:
        look(data, media_type)
    assert refusal.value.code == Code.VALIDATION_ERROR


@pytest.mark.parametrize(
    ("media_type", "make", "limit", "cause"),
    [
        ("image/png", lambda n: samples.png_claiming(n, 1), 16_384, "16,385 × 1 pixels"),
        ("image/png", lambda n: samples.png_claiming(10_000, n), 5_000, "50,000,000"),
        ("image/jpeg", lambda n: samples.image("JPEG", (1, n)), 16_384, "pixels"),
        ("image/gif", lambda n: samples.image("GIF", (1, n)), 16_384, "pixels"),
        ("audio/wav", lambda n: samples.wav(rate=n), 192_000, "192,001 Hz"),
        ("audio/wav", lambda n: samples.wav(channels=n), 8, "9 channels"),
        ("audio/wav", lambda n: samples.wav(seconds=n), 1800, "30 minutes"),
        ("audio/mpeg", samples.mp3, 25_000, "30 minutes"),
        ("audio/aac", samples.aac, 14_062, "30 minutes"),
        ("audio/aac", lambda n: samples.aac(rate_code=n), 11, "7,350 Hz"),
        ("audio/flac", lambda n: samples.flac(seconds=n), 1800, "30 minutes"),
        ("audio/opus", lambda n: samples.opus(seconds=n), 1800, "30 minutes"),
        ("audio/opus", samples.opus, 8, "9 channels"),
        ("audio/webm", lambda n: samples.webm(seconds=n), 1800, "30 minutes"),
        ("audio/webm", lambda n: samples.webm(channels=n), 8, "9 channels"),
        ("audio/mp4", lambda n: samples.mp4(seconds=n), 1800, "30 minutes"),
        ("audio/mp4", samples.fragmented_mp4, 1800, "30 minutes"),
        ("application/json", lambda n: b"[" * n + b"]" * n, 256, "256 levels"),
        ("application/json", lambda n: b"1" * n, 2000, "2,000 digits"),
        ("application/xml", lambda n: b"<a>" * n + b"</a>" * n, 256, "256 levels"),
        ("application/xml", lambda n: b'<!DOCTYPE a [<!ENTITY e "%s">]><a/>' % (b"x" * n), 256, "entity"),
    ],
    ids=short,
)
def test_a_limit_can_be_reached_but_not_passed(look, media_type, make, limit, cause):
    assert look(make(limit), media_type).media_type == media_type
    with pytest.raises(DomainError, match=cause) as refusal:
        look(make(limit + 1), media_type)
    assert refusal.value.code == Code.CONTENT_TOO_LARGE


def test_a_wav_file_may_be_written_before_its_length_is_known(look):
    data = samples.wav()
    assert look(data[:4] + b"\xff" * 4 + data[8:40] + b"\xff" * 4 + data[44:], "audio/wav").kind == "audio"


def test_a_recording_that_starts_quietly_is_not_taken_for_a_long_one(look):
    loud = b"\xff\xe3\xea\xc0".ljust(1441, b"\0")  # 160 kbit/s, and padded
    assert look(samples.mp3(50) + loud * 2000, "audio/mpeg").kind == "audio"
    with pytest.raises(DomainError, match="30 minutes"):
        look(loud + samples.mp3(25_000), "audio/mpeg")


def test_json_is_accepted_exactly_when_pythons_parser_reads_it(look, monkeypatch):
    monkeypatch.setattr("cortex.assets.media.text.PIECE_BYTES", 5)
    chance = random.Random(1)
    for _ in range(500):
        text = list(r'{"a\\": ["\"[", -10.5e3, "\ud83d\\ud\n", {}, true], "é": null}')
        text[chance.randrange(len(text))] = chance.choice(["", *'"\\u0[]{}, \n'])
        try:
            expected = json.loads("".join(text)) and "json"
        except ValueError:
            expected = "text"
        assert look("".join(text).encode(), name="a.json").kind == expected, "".join(text)


def test_brackets_and_digits_in_a_string_count_against_no_limit(look):
    assert look(b'["\\"' + b"[" * 300 + b"1" * 3000 + b'"]', "application/json").kind == "json"


def test_json_may_be_split_anywhere_between_pieces(look):
    ending = r'é\"\\\u00e9\ud83d\ude00", true, 1.5e3]'.encode()
    for shift in range(len(ending) + 3):
        assert look(b'["' + b"a" * (PIECE_BYTES - shift) + ending, "application/json").kind == "json"


@pytest.mark.parametrize(
    ("media_type", "template"),
    [("text/plain", b"%s"), ("application/json", b'["%s"]'), ("image/svg+xml", b'<svg><image href="%s"/></svg>')],
)
def test_a_large_file_is_not_held_in_memory(look, media_type, template):
    look(template % b"a", media_type)
    data = template % (b"a" * 6_000_000)
    tracemalloc.start()
    try:
        look(data, media_type)
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()
