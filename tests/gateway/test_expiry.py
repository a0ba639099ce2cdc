"""In this process, since an hour has to pass."""

import json

import time_machine

from cortex.gateway import dispatch
from cortex.gateway.call import Downloads


def test_a_download_ends_after_an_hour_and_frees_its_file_and_its_place(team):
    authorization, downloads = f"Bearer {team.key(team.member)}", Downloads()

    def ask(method, **params):
        params["workspace_id"] = team.workspace.id
        request = json.dumps({"jsonrpc": "2.0", "id": 1, "method": f"artifact/{method}", "params": params})
        answer = json.loads(dispatch.respond(authorization, downloads, request).messages[0])
        return answer.get("result") or answer["error"]["data"]

    upload_id = ask("upload/start", file_name="empty.txt", size_bytes=0)["upload_id"]
    file = {"artifact_id": ask("upload/finish", upload_id=upload_id)["artifact"]["artifact_id"]}
    with time_machine.travel(2_000_000_000, tick=False) as clock:
        first, _ = (ask("download/start", **file) for _ in range(2))
        held = [download.file for download in downloads.values()]
        assert first["expires_at_unix"] == 2_000_003_600
        clock.shift(3599)
        assert ask("download/chunk", download_id=first["download_id"], offset=0, len=1)["queued"]
        assert ask("download/start", **file)["code"] == "CONFLICT_STATE_TRANSITION"
        clock.shift(1)
        third = ask("download/start", **file)
        assert [each.closed for each in held] == [True, True]
        clock.shift(3600)
        assert ask("download/chunk", download_id=third["download_id"], offset=0, len=1)["code"] == "RESOURCE_NOT_FOUND"
