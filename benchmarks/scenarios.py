"""What is asked of Cortex, and how many times the floor each answer may take."""

import json
import re
import secrets
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property
from itertools import cycle
from random import Random
from typing import Any

from benchmarks.client import Call, Client
from benchmarks.installation import Sample

FLOOR = "floor"
API = "/api/v2/artifacts"
LINK = "/artifacts/artifact_"
STATUSES = ("accepted", "draft", "proposed", "superseded", "deprecated")
TYPES = ("adr", "runbook", "report", "spec", "postmortem", "glossary", "other")
SORTS = ("updated_at", "created_at", "title", "number", "vote_score", "review_by_date")
DEEP_ROWS = 5000


@dataclass(frozen=True)
class Scenario:
    name: str
    client: Client
    next_call: Callable[[], Call]
    floors: int | None = None
    may_grow: bool = False
    """It is excused from staying nearly as quick in a larger workspace."""
    one_in: int = 1
    """A slow one is asked in only one of so many rounds."""


class Visitor:
    """A signed-in steward who asks for something else each time."""

    def __init__(self, client: Client, sample: Sample) -> None:
        self.client, self.sample = client, sample
        client.sign_in("/sign-in", login=sample.handle, password=sample.password)
        self.pick = Random().choice  # Unseeded: a repeat would find its votes cast and its pages read.
        self.home = f"/w/{sample.workspace}/"

    def scenarios(self, only: str = "") -> list[Scenario]:
        return [each for each in self._all() if each.name == FLOOR or re.search(only, each.name)]

    def _all(self) -> Iterator[Scenario]:
        pick, sample = self.pick, self.sample

        def scenario(name: str, floors: int | None, next_call: Callable[[], Call], **options: Any) -> Scenario:
            return Scenario(name, self.client, next_call, floors, **options)

        filters: dict[str, Callable[[], dict[str, str]]] = {
            "status": lambda: {"status": pick(STATUSES)},
            "type": lambda: {"type": pick(TYPES)},
            "subcortex": lambda: {"subcortex_id": pick(sample.subcortex_ids)},
            "tag": lambda: {"tag": pick(sample.tags)},
            "owner": lambda: {"owner_id": pick(sample.owner_ids)},
            "review-due": lambda: {"review_due": "true"},
            "health-attention": lambda: {"health": "attention"},
            "health-ok": lambda: {"health": "ok"},
            "combined": lambda: {"status": "accepted", "type": pick(TYPES[:4]), "subcortex_id": self._large_area()},
            "as-of": lambda: {"as_of": str(datetime.now(UTC).date() - timedelta(pick(range(1, 1500))))},
        }
        yield scenario(FLOOR, None, lambda: self._read("/api/floor"))
        yield scenario("api-detail", 3, lambda: self._read(API))
        yield scenario("api-list", 6, self._list)
        for name, values in filters.items():
            yield scenario(f"api-list-{name}", 6, lambda values=values: self._list(**values()))
        for sort in SORTS:
            yield scenario(f"api-sort-{sort}", 6, lambda sort=sort: self._list(sort=pick(["", "-"]) + sort))
        yield scenario("api-deep-cursor", 6, lambda: self._list(cursor=pick(self._deep_cursors)))
        yield scenario("page-artifact", 6, lambda: self._read("/artifacts"))
        yield scenario("page-browse", 12, self._browse)
        on_page = cycle(values for name, values in filters.items() if name not in ("as-of", "health-ok"))
        yield scenario("page-browse-filtered", 12, lambda: self._browse(**next(on_page)()))
        yield scenario("page-home", 12, lambda: Call(self.home, shows=LINK))
        yield scenario("page-suggestions", None, self._suggest)
        yield scenario("write-vote", 6, lambda: self._write("vote", 200, value=pick([1, -1])))
        yield scenario("write-evidence", 6, self._add_evidence)
        yield scenario("write-check", 6, lambda: self._write("checks", 201, name="benchmark", outcome="pass"))
        for name, find in (("api", self._list), ("page", self._browse)):
            yield scenario(f"search-rare-{name}", 8, lambda find=find: find(q=pick(sample.rare_words)))
            yield scenario(
                f"search-common-{name}", 30, lambda find=find: find(q=pick(sample.common_words)), may_grow=True
            )

    def _large_area(self) -> str:
        return self.pick(self.sample.subcortex_ids[:8])

    def _read(self, base: str) -> Call:
        id = self.pick(self.sample.artifact_ids)
        return Call(f"{base}/{id}", shows=id)

    def _list(self, **query: str) -> Call:
        return Call(API, {"limit": "25", **query}, shows='"artifact_')

    def _browse(self, **query: str) -> Call:
        return Call(f"{self.home}artifacts", query, shows=LINK)

    def _suggest(self) -> Call:
        word = self.pick(self.sample.title_words)
        return Call(f"{self.home}suggestions", {"q": word[: self.pick(range(3, 9))]})

    def _write(self, what: str, status: int, **body: Any) -> Call:
        return Call(f"{API}/{self.pick(self.sample.accepted_ids)}/{what}", body=body, status=status)

    def _add_evidence(self) -> Call:
        link = {"type": "url", "ref": f"https://example.com/{secrets.token_hex(8)}"}
        return self._write("evidence", 200, evidence_links=[link])

    @cached_property
    def _deep_cursors(self) -> list[str]:
        """The second half of those met on a walk down the list, as a client would get them."""
        cursors: list[str] = []
        while len(cursors) * 100 < DEEP_ROWS:
            call = self._list(limit="100", **({"cursor": cursors[-1]} if cursors else {}))
            cursor = json.loads(self.client.send(call).content)["pagination"]["cursor"]
            if not cursor:
                break
            cursors.append(cursor)
        return cursors[len(cursors) // 2 :]
