import hashlib
import io
from pathlib import Path
from urllib.parse import unquote

import pytest
from django.core.files.storage import default_storage
from PIL import Image

from cortex.assets.projecting import make_next
from tests.assets.files import upload

DATA = b"0123456789"
ETAG = f'"{hashlib.sha256(DATA).hexdigest()}"'


def picture():
    file = io.BytesIO()
    Image.new("RGB", (4, 4)).save(file, "PNG")
    return file.getvalue()


def test_ranges_and_conditions_select_what_is_sent(team, api):
    reader, path = api(team.reader), f"/assets/{upload(team, DATA).id}/raw"
    for headers, status, content, content_range in [
        ({}, 200, DATA, None),
        ({"Range": "bytes=2-4"}, 206, b"234", "bytes 2-4/10"),
        ({"Range": "bytes=0-0"}, 206, b"0", "bytes 0-0/10"),
        ({"Range": "bytes=8-"}, 206, b"89", "bytes 8-9/10"),
        ({"Range": "bytes=-3"}, 206, b"789", "bytes 7-9/10"),
        ({"Range": "bytes=9-99", "If-Range": ETAG}, 206, b"9", "bytes 9-9/10"),
        ({"Range": "bytes=2-4", "If-Range": '"older"'}, 200, DATA, None),
        ({"Range": "bytes=4-2"}, 200, DATA, None),
        ({"Range": "bytes=0-1,4-5"}, 200, DATA, None),
    ]:
        answer = reader.send("GET", path, headers=headers)
        assert (answer.status, answer.content, answer.headers.get("Content-Range")) == (status, content, content_range)
        assert (answer.headers["Content-Length"], answer.headers["ETag"]) == (str(len(content)), ETAG)
    past = reader.send("GET", path, headers={"Range": "bytes=10-"})
    assert (past.refusal, past.headers["Content-Range"]) == ((416, "VALIDATION_ERROR"), "bytes */10")
    assert reader.send("GET", path, headers={"If-None-Match": ETAG}).status == 304
    assert reader.send("GET", path, headers={"If-Match": '"older"'}).refusal == (412, "VALIDATION_ERROR")
    head = reader.send("HEAD", path)
    assert (head.content, head.headers["Content-Length"]) == (b"", "10")


@pytest.mark.parametrize(
    ("media_type", "data", "disposition"),
    [
        ("text/html", b"<script>alert(1)</script>", "attachment"),
        ("image/svg+xml", b'<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>', "attachment"),
        ("image/png", picture(), "inline"),
    ],
    ids=["html", "svg", "png"],
)
def test_only_a_safe_image_is_shown_and_nothing_can_run(team, api, media_type, data, disposition):
    asset = upload(team, data, "../Größe 測定.png", media_type=media_type)
    headers = api(team.reader).get(f"/assets/{asset.id}/raw").headers
    assert unquote(headers["Content-Disposition"]) == f"{disposition}; filename*=utf-8''.._Größe 測定.png"
    assert (headers["Content-Type"], headers["X-Content-Type-Options"]) == (media_type, "nosniff")
    assert headers["Content-Security-Policy"].startswith("sandbox;")


def test_a_flipped_byte_is_refused_even_outside_the_range_and_quarantines_the_asset(team, api):
    reader, asset = api(team.reader), upload(team, DATA, inline="text")
    Path(default_storage.path(asset.current_version.blob.name)).write_bytes(b"0123456788")
    answer = reader.send("GET", f"/assets/{asset.id}/raw", headers={"Range": "bytes=0-1"})
    assert answer.refusal == (409, "ASSET_INTEGRITY_MISMATCH")
    assert reader.get("/assets", status="quarantined").ids == [asset.id]
    assert reader.get(f"/assets/{asset.id}").data["inline_content"] is None


def test_projections_are_pending_and_then_served_as_described(team, api):
    reader = api(team.reader)
    note, image = upload(team, "Größe".encode("utf-16"), "a.txt").id, upload(team, picture(), "a.png").id
    assert [row["status"] for row in reader.get(f"/assets/{note}/projections").data] == ["pending"]
    assert reader.get(f"/assets/{note}/projections/plain_text").status == 409
    assert reader.get(f"/assets/{note}/projections/thumbnail").status == 404
    while make_next():
        pass
    for id, kind, prefix in [(note, "plain_text", "text"), (image, "preview", "preview_image")]:
        found, content = reader.get(f"/assets/{id}").data, reader.get(f"/assets/{id}/projections/{kind}").content
        assert found[f"{prefix}_sha256"] == hashlib.sha256(content).hexdigest()
        assert found[f"{prefix}_byte_length"] == len(content)
    text = reader.get(f"/assets/{note}/projections/plain_text")
    assert (text.content.decode(), text.headers["Content-Type"]) == ("Größe", "text/plain; charset=utf-8")
