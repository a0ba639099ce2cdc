import json
import random
from io import BytesIO

import pytest
from PIL import ExifTags, Image
from pypdf.generic import NumberObject

from cortex.assets.projectors import Projected, ProjectionFailed, child, kinds_for, project, registry
from tests.assets import samples

MIB = 1024 * 1024


@pytest.fixture
def derive(tmp_path):
    def derive(kind, media_type, data):
        (tmp_path / "blob").write_bytes(data)
        return project(kind, media_type, tmp_path / "blob")

    return derive


def picture(projected):
    image = Image.open(BytesIO(projected.data))
    assert image.get_format_mimetype() == projected.media_type
    return image


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_text_is_the_same_however_it_was_saved(derive, encoding):
    projected = derive("plain_text", "text/csv", "name,price\r\ncafé,3 €\r\n".encode(encoding))
    assert projected == Projected("text/plain", "name,price\ncafé,3 €\n".encode())


@pytest.mark.parametrize("media_type", ["text/tab-separated-values", "text/x-python", "application/x-yaml"])
def test_text_under_a_type_of_its_own_is_read_too(derive, media_type):
    assert derive("plain_text", media_type, "é\t1\r\n".encode("utf-16")).data == "é\t1\n".encode()


def test_long_text_is_cut_between_characters(derive):
    assert derive("plain_text", "text/plain", "€".encode() * 1_400_000).data == "€".encode() * (4 * MIB // 3)


@pytest.mark.parametrize("encoding", ["windows-1251", "utf-8"])
def test_a_drawing_gives_its_labels_even_under_a_stale_declaration(derive, encoding):
    svg = '<?xml version="1.0" encoding="windows-1251"?><svg><style>a{}</style><text>Очередь</text></svg>'
    assert derive("plain_text", "image/svg+xml", svg.encode(encoding)).data.decode() == "Очередь"


def test_a_json_summary_gives_the_shape(derive):
    data = '{"runs": [{"café": 1.5, "deep": [1]}, {}], "huge": 1e999, "ok": true}'.encode("utf-16")
    run = {"café": {"type": "number", "example": 1.5}, "deep": {"type": "array", "length": 1}}
    assert json.loads(derive("json_summary", "application/json", data).data)["keys"] == {
        "runs": {"type": "array", "length": 2, "first": {"type": "object", "length": 2, "keys": run}},
        "huge": {"type": "number"},
        "ok": {"type": "boolean", "example": True},
    }


@pytest.mark.parametrize("change", [None, lambda writer: writer.encrypt("", "owner", algorithm="AES-128")])
def test_a_pdf_that_opens_without_a_password_gives_its_text(derive, change):
    assert derive("pdf_text", "application/pdf", samples.pdf("One", "Two", change=change)).data == b"One\n\nTwo"


def adding(count, make):
    return lambda writer: [writer._add_object(make()) for _ in range(count)]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: samples.pdf(*"a" * 129), "129 pages"),
        (lambda: samples.pdf("a", change=adding(10_000, lambda: NumberObject(1))), "objects"),
        (lambda: samples.pdf("a", change=adding(2_048, lambda: samples.stream(b"a"))), "2,049 streams"),
        (lambda: samples.pdf("a", change=adding(2, lambda: samples.stream(bytes(6 * MIB)))), "bytes of streams"),
        (lambda: samples.pdf("a" * 13 * MIB), "too large"),
        (lambda: samples.pdf("a", change=lambda writer: writer.encrypt("secret", algorithm="AES-128")), "password"),
        (lambda: b"%PDF-1.7\n%%EOF", "damaged"),
    ],
)
def test_a_pdf_that_is_not_read_says_why(derive, make, cause):
    with pytest.raises(ProjectionFailed, match=cause):
        derive("pdf_text", "application/pdf", make())


@pytest.mark.parametrize("file_format", ["JPEG", "PNG", "WEBP"])
@pytest.mark.parametrize(("kind", "size"), [("thumbnail", (40, 320)), ("preview", (256, 2048))])
def test_a_photo_comes_out_upright_small_and_without_exif(derive, file_format, kind, size):
    exif = Image.Exif()
    exif.update({ExifTags.Base.Orientation: 6, ExifTags.Base.Artist: "Private"})
    photo = Image.new("RGB", (2400, 300), "white")
    photo.paste("black", (0, 0, 1200, 300))
    projected = derive(kind, f"image/{file_format.lower()}", samples.saved(photo, file_format, exif=exif))
    image = picture(projected).convert("L")
    assert image.size == size
    assert image.getpixel((20, 10)) < 10 < 245 < image.getpixel((20, size[1] - 10))
    assert b"Private" not in projected.data


@pytest.mark.parametrize(
    ("mode", "colour", "expected"),
    [("I;16", 128 * 257, (128, 128, 128)), ("LA", (9, 100), (9, 9, 9, 100)), ("1", 1, (255, 255, 255))],
)
def test_unusual_colour_modes_keep_their_look(derive, mode, colour, expected):
    data = samples.saved(Image.new(mode, (4, 4), colour), "PNG")
    assert picture(derive("preview", "image/png", data)).getpixel((0, 0)) == expected


@pytest.mark.parametrize(("mode", "result"), [("RGB", "JPEG"), ("RGBA", "PNG")])
def test_a_preview_of_noise_stays_within_its_size(derive, mode, result):
    noise = Image.frombytes(mode, (1200, 1200), random.Random(1).randbytes(1200 * 1200 * len(mode)))
    projected = derive("preview", "image/png", samples.saved(noise, "PNG", compress_level=0))
    assert picture(projected).format == result
    assert len(projected.data) <= 4 * MIB


@pytest.mark.parametrize("binary", [False, True])
def test_a_plan_is_drawn_with_its_blocks(derive, binary):
    def draw(plan):
        plan.doc.blocks.new("table").add_circle((0, 0), 1)
        plan.add_blockref("table", (5, 5))

    image = picture(derive("preview", "application/dxf", samples.dxf(draw, binary=binary))).convert("L")
    assert image.size == (2048, 2048)
    assert (image.getpixel((64, 1024)), image.getpixel((1024, 1024))) == (0, 255)


def block_within_itself(plan):
    plan.doc.blocks.new("loop").add_blockref("loop", (1, 1))
    plan.add_blockref("loop", (0, 0))


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda plan: None, "no lines"),
        (lambda plan: plan.add_lwpolyline([]).lwpoints.set([(x, 0, 0, 0, 0) for x in range(20_002)]), "20,000 line"),
        (block_within_itself, "levels of blocks"),
    ],
)
def test_a_plan_that_is_not_drawn_says_why(derive, draw, cause):
    with pytest.raises(ProjectionFailed, match=cause):
        derive("preview", "application/dxf", samples.dxf(draw))


def test_a_plan_has_no_preview_without_the_extra(monkeypatch):
    monkeypatch.setattr(registry, "find_spec", lambda name: None)
    assert kinds_for("application/dxf") == ()


def test_results_and_failures_survive_the_trip_from_a_child(tmp_path):
    def ask(kind):
        return child.read_answer(child.answer(child.request(kind, "text/plain", tmp_path / "é")))

    (tmp_path / "é").write_bytes(b"\na\n")
    assert ask("plain_text") == Projected("text/plain", b"\na\n")
    with pytest.raises(ProjectionFailed, match="has no thumbnail"):
        ask("thumbnail")
