"""One server for the whole manual. It has the samples, and a workspace `acme` with ADR-0042 and the admin `ana`."""

import os
import socket
from types import SimpleNamespace

import pytest

from tests.docs.reader import Reader
from tests.runtime.server import CORTEX, cortex, running_server

RECORD = "# {number}. {title}\n\nDate: 2024-03-04\n\n## Status\n\nAccepted\n\n## Decision\n\n{title}, for billing.\n"


def write_record(folder, number, title):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{number:04}-{title.lower().replace(' ', '-')}.md").write_text(RECORD.format(number=number, title=title))


@pytest.fixture(scope="package")
def installation(new_home, tmp_path_factory):
    records = tmp_path_factory.mktemp("records") / "adr"
    write_record(records, 42, "Keep the ORM out of views")
    with running_server(new_home(), CORTEX_RATE_LIMITS="off", CORTEX_WEBHOOK_ALLOW="127.0.0.1") as server:
        scopes = ["read", "write:observations", "write:threads", "write:artifacts", "admin"]
        commands = [
            ["import", str(records), "--workspace", "acme"],
            ["user", "add", "ana", "--tier", "4"],
            ["demo"],
            ["token", "add", "ana", *(f"--scope={scope}" for scope in scopes)],
        ]
        # In one process, since starting one costs more than any of them.
        script = f"from cortex.cli.main import main\nfor each in {commands}: main(each, standalone_mode=False)"
        result = cortex(server.home, "manage", "shell", "--no-imports", "--command", script)
        assert result.returncode == 0, result.stderr
        token = result.stdout.split()[-1]
        listed = server.get("/api/v2/artifacts?limit=100", headers={"Authorization": f"Bearer {token}"}).json()["data"]
        (record,) = (artifact for artifact in listed if artifact["key"] == "ADR-0042")
        yield SimpleNamespace(server=server, token=token, artifact_id=record["id"])


@pytest.fixture
def reader(installation, tmp_path):
    folder = tmp_path / "home"
    folder.mkdir()
    (folder / ".curlrc").write_text("fail-with-body\nno-progress-meter\n")
    # Any other host is reached through a proxy that takes no connections, so an example can't send anything away.
    with socket.socket() as dead_end:
        dead_end.bind(("127.0.0.1", 0))
        proxy = f"http://127.0.0.1:{dead_end.getsockname()[1]}"
        environment = {
            "PATH": f"{CORTEX.parent}{os.pathsep}{os.environ['PATH']}",
            "HOME": str(folder),
            "LANG": "C.UTF-8",
            "http_proxy": proxy,
            "https_proxy": proxy,
            "no_proxy": "127.0.0.1",
            "CORTEX_HOME": str(installation.server.home),
            "CORTEX_URL": installation.server.url,
            "CORTEX_TOKEN": installation.token,
            "ARTIFACT_ID": installation.artifact_id,
        }
        reader = Reader(installation.server, folder, environment)
        yield reader
        reader.close()
