"""An archive is judged whole before the database is touched, so none of these tests has one."""

import random
from zipfile import ZipFile

import pytest
from click.testing import CliRunner

from cortex.backup.archive import verified
from cortex.backup.manifest import BackupError
from cortex.cli.main import main
from tests.backup.archives import SAMPLE, changed

VERSIONS = "tables/artifacts_version.tsv"


def refusal(path):
    result = CliRunner().invoke(main, ["restore", str(path), "--force"], catch_exceptions=False)
    assert result.exit_code == 1
    (line,) = result.stderr.splitlines()
    return line


def first_blob(members):
    return min(name for name in members if name.startswith("files/blobs/"))


def test_a_sound_archive_passes_the_check():
    result = CliRunner().invoke(main, ["restore", str(SAMPLE), "--check"], catch_exceptions=False)
    assert (result.exit_code, result.stdout.partition(":")[0]) == (0, "The archive matches its manifest")


@pytest.mark.parametrize("length", [0, 30, 50_000, -200])
def test_an_archive_that_is_cut_short_is_refused(path, length):
    path.write_bytes(SAMPLE.read_bytes()[:length])
    assert "is damaged, or is not a Cortex backup" in refusal(path)


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("README.md", "# An export", "It has no manifest.json"),
        ("manifest.json", '{"name": "A browser extension"}', "manifest is damaged"),
        ("manifest.json", "<xml/>", "manifest is damaged"),
    ],
)
def test_another_kind_of_zip_is_refused(path, name, data, cause):
    with ZipFile(path, "w") as archive:
        archive.writestr(name, data)
    assert cause in refusal(path)


@pytest.mark.parametrize(
    ("change", "rehash", "cause"),
    [
        (lambda _, members: members.update({VERSIONS: b""}), False, f"'{VERSIONS}' doesn't match its SHA-256"),
        (lambda _, members: members.update({first_blob(members): b"x"}), True, "doesn't match its SHA-256"),
        (lambda _, members: members.pop(first_blob(members)), False, "is missing"),
        (lambda _, members: members.pop(VERSIONS), True, f"'{VERSIONS}' is missing"),
        (lambda _, members: members.update({"tables/more.tsv": b""}), False, "is not in the manifest"),
        (lambda _, members: members.update({"files/../notes": b""}), True, "is no name that Cortex gives"),
        (lambda manifest, _: manifest.update(format=2), False, "from a newer Cortex"),
        (lambda manifest, _: manifest.update(cortex_version="99.0.0"), False, "from a newer Cortex (99.0.0"),
    ],
)
def test_a_changed_archive_is_refused(path, change, rehash, cause):
    with changed(SAMPLE, path, rehash=rehash) as contents:
        change(*contents)
    assert cause in refusal(path)


def test_a_flipped_bit_is_refused_or_changes_nothing(path):
    def contents(path):
        with verified(path) as archive:
            return archive.manifest, archive.secret_key

    with changed(SAMPLE, path, rehash=True) as (manifest, members):  # Mostly headers, and so quick to read.
        manifest.update(tables=[], migrations=[])
        for name in set(members) - {"secret_key"}:
            del members[name]
    original, expected, chance, refused = path.read_bytes(), contents(path), random.Random(1), 0
    for position in range(len(original)):
        damaged = bytearray(original)
        damaged[position] ^= 1 << chance.randrange(8)
        path.write_bytes(damaged)
        try:
            assert contents(path) == expected
        except BackupError:
            refused += 1
    assert refused > len(original) / 2
