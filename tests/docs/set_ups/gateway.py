from contextlib import contextmanager

from tests.gateway.client import Gateway


@contextmanager
def set_up(reader):
    notes = "Billing is slow at noon.\n" * 20_000
    (reader.folder / "notes.txt").write_text(notes)
    (workspace_id,) = (each["id"] for each in reader.api("GET", "/workspaces") if each["slug"] == "acme")
    with Gateway(reader.server.home) as gateway:
        reader.environment |= {"GATEWAY_URL": gateway.url, "WORKSPACE_ID": workspace_id}
        yield
    assert (reader.folder / "copy.txt").read_text() == notes
