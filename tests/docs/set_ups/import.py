from contextlib import contextmanager

from tests.docs.conftest import write_record


@contextmanager
def set_up(reader):
    write_record(reader.folder / "docs/adr", 102, "Round in favour of customers")
    yield
    assert "ADR-0102" in [artifact["key"] for artifact in reader.api("GET", "/artifacts?q=customers")], reader.output
