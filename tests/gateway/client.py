"""A client that shares no code with the gateway, and checks all that it receives against the published schemas."""

import hashlib
import json
import struct
from functools import cached_property
from itertools import count

import httpx
from jsonschema import Draft202012Validator
from websockets.sync.client import connect

from tests.runtime.server import PATIENCE_SECONDS, Background, free_port


def sha256(data):
    return hashlib.sha256(data).hexdigest()


def frame(header, chunk=b""):
    text = json.dumps(header).encode()
    return b"ARTU" + struct.pack(">I", len(text)) + text + chunk


class Gateway(Background):
    def __init__(self, home, **environment):
        self.port = free_port()
        self.url = f"ws://127.0.0.1:{self.port}"
        super().__init__(home, "gateway", "--port", self.port, **environment)

    def __enter__(self):
        self.wait_for_output(f"The gateway is running at {self.url}")
        return self

    def get(self, path):
        return httpx.get(f"http://127.0.0.1:{self.port}{path}", trust_env=False, timeout=PATIENCE_SECONDS)

    @cached_property
    def catalogue(self):
        return self.get("/schemas").json()


class Client:
    def __init__(self, gateway, key, workspace_id, **options):
        headers = {"Authorization": f"Bearer {key}"}
        options |= {"proxy": None, "max_size": None, "open_timeout": PATIENCE_SECONDS, "close_timeout": 1}
        self.socket = connect(gateway.url, additional_headers=headers, **options).__enter__()
        self.catalogue, self.workspace_id = gateway.catalogue, workspace_id
        self.notifications, self._asked, self._ids = [], {}, count()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    def _check(self, name, value):
        Draft202012Validator(self.catalogue["schemas"][name]).validate(value)

    def receive(self):
        data = self.socket.recv(PATIENCE_SECONDS)
        if isinstance(data, bytes):
            magic, length = struct.unpack(">4sI", data[:8])
            header, chunk = json.loads(data[8 : 8 + length]), data[8 + length :]
            assert (magic, header["len"], header["chunk_sha256"]) == (b"ARTD", len(chunk), sha256(chunk))
            self._check(self.catalogue["frames"]["ARTD"], header)
            return {"header": header, "chunk": chunk}
        message = json.loads(data)
        assert message["jsonrpc"] == "2.0"
        if "method" in message:
            self._check(self.catalogue["notifications"][message["method"]], message["params"])
            self.notifications.append(message)
        elif "error" in message:
            self._check(self.catalogue["error"], message["error"])
        else:
            self._check(self.catalogue["methods"][self._asked[message["id"]]]["result"], message["result"])
        return message

    def until(self, is_wanted):
        while not is_wanted(message := self.receive()):
            pass
        return message

    def request(self, method, **params):
        id, params = f"r{next(self._ids)}", {"workspace_id": self.workspace_id, **params}
        self._asked[id] = f"artifact/{method}"
        self.socket.send(json.dumps({"jsonrpc": "2.0", "id": id, "method": self._asked[id], "params": params}))
        return id

    def ask(self, method, **params):
        id = self.request(method, **params)
        return self.until(lambda message: message.get("id") == id)

    def call(self, method, **params):
        answer = self.ask(method, **params)
        assert "result" in answer, answer
        return answer["result"]

    def refused(self, method, **params):
        return self.ask(method, **params)["error"]["data"]["code"]

    def send(self, message):
        """The acknowledgement or the error that it gets."""
        self.socket.send(message)
        answer = self.until(lambda each: "error" in each or each.get("method") == "artifact/upload/chunk_ack")
        return answer.get("error") or answer["params"]

    def send_chunk(self, upload_id, offset, data, **header):
        about = {"workspace_id": self.workspace_id, "upload_id": upload_id, "offset": offset, "len": len(data)}
        return self.send(frame({**about, "chunk_sha256": sha256(data), **header}, data))

    def start(self, data, file_name="notes.txt", **params):
        described = {"file_name": file_name, "size_bytes": len(data), "sha256": sha256(data)}
        return self.call("upload/start", **described | params)

    def upload(self, data, file_name="notes.txt", *, step=262144, **params):
        id = self.start(data, file_name, **params)["upload_id"]
        for offset in range(0, len(data), step):
            assert self.send_chunk(id, offset, data[offset : offset + step])["offset"] == offset
        return self.call("upload/finish", upload_id=id)["artifact"]

    def download(self, artifact_id, *, step=262144, **params):
        id, chunks = self.call("download/start", artifact_id=artifact_id, **params)["download_id"], []
        while not chunks or not chunks[-1]["header"]["final_chunk"]:
            assert self.call("download/chunk", download_id=id, offset=len(chunks) * step, len=step)["queued"]
            chunks.append(self.until(lambda message: "chunk" in message))
        self.call("download/finish", download_id=id)
        return b"".join(each["chunk"] for each in chunks)

    def listed(self, method="list", **params):
        return [item["artifact"]["artifact_id"] for item in self.call(method, **params)["items"]]

    def heard(self, method, naming):
        """Waits for a notification that names this ID, and takes it."""
        while True:
            for message in self.notifications:
                if message["method"] == method and naming in json.dumps(message):
                    self.notifications.remove(message)
                    return message["params"]
            self.receive()
