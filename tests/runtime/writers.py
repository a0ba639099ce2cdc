"""API clients that keep writing through failures, and remember what the server acknowledged."""

import base64
import random
import time
from collections import Counter
from itertools import count

import httpx

from tests.runtime.server import PATIENCE_SECONDS
from tests.team import BODY


class Caller:
    """Tries again after a broken connection or a 503. Any other failure, or no answer, fails the test."""

    def __init__(self, url, key):
        headers = {"Authorization": f"Bearer {key}"}
        options = {"timeout": PATIENCE_SECONDS, "trust_env": False, "verify": False}  # Loading certificates is slow.
        self.http = httpx.Client(base_url=f"{url}/api/v2", headers=headers, **options)
        self.setbacks = Counter()

    def send(self, method, path, **options):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline:
            try:
                response = self.http.request(method, path, **options)
            except (httpx.NetworkError, httpx.RemoteProtocolError):
                self.setbacks["broken connection"] += 1
            else:
                if response.is_success:
                    self.setbacks["replayed"] += "X-Idempotency-Replayed" in response.headers
                    return response.json()
                assert (response.status_code, response.json()["error"]["code"]) == (503, "SERVER_UNAVAILABLE"), path
                self.setbacks["503"] += 1
            time.sleep(0.2)
        raise AssertionError(f"Service did not return for {method} {path}")


class Follower(Caller):
    """Reads the event feed while it is being written."""

    def __init__(self, url, key):
        super().__init__(url, key)
        self.cursor, self.seen = "0", []

    def run(self, stopping):
        while not stopping.wait(0.1):
            self.catch_up()

    def catch_up(self):
        while True:
            page = self.send("GET", "/events", params={"cursor": self.cursor, "limit": 100})
            self.seen += [event["id"] for event in page["data"]]
            self.cursor = page["pagination"]["cursor"]
            if not page["pagination"]["has_more"]:
                return


class Writer(Caller):
    """Takes artifacts from proposal to supersession. All vote and comment on one more, so they also contend."""

    def __init__(self, url, key, *, id, seed, place, shared):
        super().__init__(url, key)
        self.id, self.place, self.shared = id, place, shared
        self.random = random.Random(seed)
        self.marks = (f"Write {number} of writer {seed}" for number in count())
        self.acknowledged = []  # (kind, subject, mark), where the mark is a text that only this write stored
        self.vote = 0

    def run(self, stopping):
        for _ in self._steps():
            if stopping.is_set():
                return

    def _steps(self):
        previous = None
        while True:
            yield (id := self._create())
            for step in self.random.sample([self._edit, self._vote, self._comment, self._attach, self._check], 2):
                yield step(id)
            yield self._write("accept", f"/artifacts/{id}/accept", id, lambda mark: {"notes": mark})
            if previous:
                yield self._supersede(previous, id)
            previous = id

    def _write(self, kind, path, subject, body, method="POST"):
        """`subject` is None where the write makes its own."""
        mark = next(self.marks)
        answer = self.send(method, path, json=body(mark), headers={"Idempotency-Key": mark})
        subject = subject or answer["data"]["id"]
        self.acknowledged.append((kind, subject, mark))
        return subject

    def _create(self):
        link = {"type": "url", "ref": "https://example.com/load-test"}
        fields = {**self.place, "type": "adr", "status": "proposed", "body_md": BODY, "evidence_links": [link]}
        return self._write("create", "/artifacts", None, lambda mark: {**fields, "title": mark})

    def _edit(self, id):
        self._write("edit", f"/artifacts/{id}", id, lambda mark: {"summary_md": mark}, "PATCH")

    def _vote(self, _):
        self.vote = -self.vote or 1
        self._write("vote", f"/artifacts/{self.shared['id']}/vote", self.shared["id"], lambda _: {"value": self.vote})

    def _comment(self, _):
        self._write("comment", f"/threads/{self.shared['thread_id']}/comments", None, lambda mark: {"body_md": mark})

    def _attach(self, id):
        def file(mark):
            content = base64.b64encode(b"\0\1" + mark.encode()).decode()
            return {"file_name": mark, "content_base64": content}

        link = {"type": "asset", "ref": self._write("upload", "/assets", None, file)}
        self._write(
            "evidence", f"/artifacts/{id}/evidence", id, lambda mark: {"evidence_links": [link | {"note": mark}]}
        )

    def _check(self, id):
        fields = {"name": "ci", "outcome": "pass"}
        self._write("check", f"/artifacts/{id}/checks", id, lambda mark: {**fields, "summary_md": mark})

    def _supersede(self, id, successor_id):
        fields = {"successor_id": successor_id}
        self._write("supersede", f"/artifacts/{id}/supersede", id, lambda mark: {**fields, "reason": mark})
