import sys
from contextlib import contextmanager

from tests.docs.conftest import write_record


@contextmanager
def set_up(reader):
    (reader.folder / ".venv").symlink_to(sys.prefix)
    write_record(reader.folder / "your-project/docs/adr", 101, "Send invoices monthly")
    reader.placeholders["YOUR_HANDLE"] = "ana"
    yield
    assert '"title":"Send invoices monthly"' in reader.output
