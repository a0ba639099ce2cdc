import pytest

from cortex.core.errors import DomainError
from cortex.exchange.reading.vocabulary import load_status_map
from tests.exchange.folders import adr, read, write

OURS = {"Signed off": "accepted", "🧊": "deprecated", "active": "proposed", "Go (v2)": "accepted", "no": "rejected"}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("map.toml", '"Geprüft" = "Accepted"\r\nno = "rejected"'.encode("utf-8-sig")),
        ("map.YML", "Geprüft: accepted\nno: rejected".encode("cp1252")),
        ("map.json", '{"Geprüft": "accepted", "no": "rejected"}'.encode("utf-16")),
    ],
)
def test_a_map_is_read_in_any_format_and_encoding(tmp_path, name, content):
    assert load_status_map(write(tmp_path, {name: content}) / name) == {"Geprüft": "accepted", "no": "rejected"}


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("map.txt", "a: draft", "must end in .toml"),
        ("map.toml", None, "no such file"),
        ("map.toml", "a = draft", "line 1"),
        ("map.yaml", "- a", "must pair each wording"),
        ("map.yaml", "live: shipped", "“live” must stand for one of accepted, proposed"),
        ("map.json", '{" ": "draft"}', "is empty"),
        pytest.param("map.json", " " * 70_000, "64 KiB", id="size"),
    ],
)
def test_a_bad_map_is_refused_with_its_cause(tmp_path, name, content, cause):
    with pytest.raises(DomainError, match=cause):
        load_status_map(write(tmp_path, {name: content} if content else {}) / name)


@pytest.mark.parametrize(
    ("written", "status"),
    [
        ("SIGNED-OFF by Ana on 2021-03-04", "accepted"),
        ("Not signed off", "draft"),
        ("Signed off if legal agrees", "draft"),
        ("🧊", "deprecated"),
        ("Active", "proposed"),
        ("Go (v2)", "accepted"),
        ("No", "deprecated"),
        ("Approved", "accepted"),
    ],
)
def test_a_teams_wordings_come_first_and_follow_the_same_rules(tmp_path, written, status):
    assert read(tmp_path, {"a.md": adr(status=written)}, status_map=OURS)["a.md"].status == status
