from contextlib import contextmanager

from tests.docs.conftest import write_record


@contextmanager
def set_up(reader):
    write_record(reader.folder / "docs/adr", 902, "Round in favour of customers")
    yield
    assert "ADR-0902" in [artifact["key"] for artifact in reader.api("GET", "/artifacts?q=customers")], reader.output
