import io
import stat
import struct
import zipfile

import pytest

from cortex.core.errors import DomainError
from cortex.exchange.reading import archive
from cortex.exchange.reading.archive import opened


def zipped(*members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as file:
        for name, content in members:
            file.writestr(name, content)
    return buffer.getvalue()


@pytest.fixture
def unpack(tmp_path):
    def unpack(data):
        (path := tmp_path / "Records.ZIP").write_bytes(data)
        with opened(path) as result:
            files = {str(f.relative_to(result.path)): f.read_text() for f in result.path.rglob("*") if f.is_file()}
        assert not result.path.exists()
        return files, {item.file: item.reason for item in result.skipped}

    return unpack


def patched(data, offset, value):
    """Change a field of the first entry in the index."""
    at = data.index(b"PK\x01\x02") + offset
    return data[:at] + value + data[at + len(value) :]


def test_a_folder_or_a_file_is_read_where_it_is(tmp_path):
    (file := tmp_path / "a.md").write_text("A")
    for path in (tmp_path, file):
        with opened(path) as result:
            assert (result.path, result.name) == (path, tmp_path.resolve())


def test_a_zip_is_known_by_its_own_place_and_not_by_where_it_was_unpacked(tmp_path):
    (path := tmp_path / "a.zip").write_bytes(zipped(("adr/a.md", "A")))
    with opened(path) as result:
        assert result.name == path.resolve() / "adr"


def test_the_wrapping_folder_and_what_macos_adds_are_dropped(unpack):
    data = zipped(
        ("adr/", ""), ("adr/a.md", "A"), ("adr\\x\\b.md", "B"), ("__MACOSX/adr/._a.md", ""), (".DS_Store", "")
    )
    assert unpack(data) == ({"a.md": "A", "x/b.md": "B"}, {})
    assert unpack(zipped(("a.md", "A"), ("x/b.md", "B")))[0] == {"a.md": "A", "x/b.md": "B"}


def test_paths_and_links_never_lead_outside(unpack, tmp_path):
    link = zipfile.ZipInfo("link")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    outside = [f"{tmp_path}/out.md", f"..{tmp_path}/out.md", "x/../../out.md", "..\\out.md", "C:\\out.md"]
    members = [(link, str(tmp_path)), ("link/out.md", "in"), ("a.md", "A"), *((name, "out") for name in outside)]
    files, skipped = unpack(zipped(*members))
    assert files == {"a.md": "A", "link/out.md": "in"}
    assert list(skipped.values()).count("its path leads outside the zip") == len(outside)
    assert "symbolic link" in skipped["link"]
    assert not (tmp_path / "out.md").exists()


@pytest.mark.parametrize("written", ["größe.md".encode(), "größe.md".encode("cp437"), "gro\u0308ße.md".encode()])
def test_names_without_the_utf8_flag_are_read_as_they_were_meant(unpack, written):
    stand_in = "n" * len(written)
    assert unpack(zipped((stand_in, "A")).replace(stand_in.encode(), written))[0] == {"größe.md": "A"}


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_the_last_of_two_copies_counts_and_names_that_cannot_be_made_are_reported(unpack):
    impossible = ["a.md/b.md", "n" * 300, "d/" * 60 + "a.md"]
    files, skipped = unpack(zipped(("a.md", "old"), ("a.md", "new"), *((name, "") for name in impossible)))
    assert files == {"a.md": "new"}
    assert set(skipped) == {"a.md", *impossible}


GOOD = zipped(("a.md", "A" * 5000))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "not a zip"),
        (GOOD[:-30], "cut short"),
        (patched(GOOD, 8, b"\x01"), "encrypted"),
        (patched(GOOD, 16, b"\0\0\0\0"), "damaged: a.md"),
        (patched(GOOD, 24, struct.pack("<I", 10)), "damaged: a.md"),
        (zipped(("a.md", "A"), method=zipfile.ZIP_BZIP2), "Deflate"),
    ],
    ids=["empty", "cut", "encrypted", "checksum", "understated size", "bzip2"],
)
def test_a_zip_that_cannot_be_read_is_refused_with_the_cause(unpack, data, message):
    with pytest.raises(DomainError, match=message):
        unpack(data)


@pytest.mark.parametrize(
    ("limit", "message"), [("MAX_FILES", "2 files"), ("MAX_UNPACKED_BYTES", "unpacked"), ("MAX_INDEX_BYTES", "index")]
)
def test_a_zip_over_a_limit_is_refused(unpack, monkeypatch, limit, message):
    monkeypatch.setattr(archive, limit, 2)
    with pytest.raises(DomainError, match=message):
        unpack(zipped(("a.md", "A"), ("b.md", "B"), ("c.md", "C")))
