"""One artifact's life, from its first draft on, as the unsaved rows that the actions would have left."""

from datetime import timedelta
from random import Random
from typing import Any, TypeVar

from django.db.models import Model
from django.utils import timezone

from artifacts.models import Artifact, Check, EvidenceLink, Flag, Move, Reading, Status, View, Vote
from artifacts.steps.acceptance import new_acceptance
from artifacts.steps.transitions import new_transition
from artifacts.steps.versions import make_latest, new_version
from artifacts.text import ArtifactText
from benchmarks.data.cast import Cast
from benchmarks.data.plan import BATCH_SIZE, Outline, dated_id
from benchmarks.data.prose import ARTIFACTS_PER_CODE_NAME, Writer, code_name, zipf
from cortex.accounts.actor import Actor
from cortex.core.sensitivity import Sensitivity
from cortex.discussions.actions.threads import new_review_thread
from cortex.discussions.models import Comment
from cortex.events.models import Event
from cortex.observations.models import Observation

MAX_EVENTS = 40
STEP = timedelta(minutes=20)

RowT = TypeVar("RowT", bound=Model)


class Life:
    def __init__(self, outline: Outline, outlines: list[Outline], cast: Cast) -> None:
        self.outline, self.outlines, self.cast = outline, outlines, cast
        self.chance = chance = Random(outline.index)
        self.writer = Writer(chance)
        self.now = outline.created_at
        self.rows: list[Model] = []
        is_sensitive = self.happens(0.05)
        self.people = cast.cleared if is_sensitive else cast.people
        self.owner = chance.choice(self.people)
        self.steward = chance.choice(cast.stewards[:2] if is_sensitive else cast.stewards)
        self.artifact = Artifact(
            id=outline.id,
            workspace=cast.workspace,
            subcortex=cast.subcortexes[outline.subcortex],
            type=outline.type,
            number=outline.number,
            sensitivity=(Sensitivity.SENSITIVE if is_sensitive else Sensitivity.NORMAL).value,
            tags=sorted(set(chance.choices(cast.tags, cum_weights=zipf(len(cast.tags)), k=chance.randint(0, 4)))),
            is_pinned=outline.status == Status.ACCEPTED and self.happens(8 / len(outlines)),
            owner_id=self.owner.id,
            created_by_id=self.owner.id,
            created_at=self.now,
        )

    def live(self) -> Artifact:
        status = self.outline.status
        self.draft()
        while self.artifact.version < 6 and self.happens(0.22):
            self.edit()
        if status != Status.DRAFT:
            self.cite()
            self.move(self.owner, Move.PROPOSE, Status.PROPOSED)
            self.discuss()
            self.vote()
        if status == Status.DEPRECATED and self.happens(0.4):
            self.artifact.resolution = Artifact.Resolution.REJECTED.value
            self.move(self.steward, Move.REJECT, Status.DEPRECATED)
        elif status not in (Status.DRAFT, Status.PROPOSED):
            self.accept()
            if status == Status.ACCEPTED:
                self.stay_in_force()
            else:
                self.retire()
        self.be_read()
        events = [row for row in self.rows if isinstance(row, Event)]
        for position, event in enumerate(events, start=self.outline.index * MAX_EVENTS + 1):
            event.position = position
        return self.artifact

    def draft(self) -> None:
        artifact = self.artifact
        name = code_name(self.outline.index % max(len(self.outlines) // ARTIFACTS_PER_CODE_NAME, 1))
        cited = [self.earlier(since=0) for _ in range(self.chance.choice([0, 0, 1, 1, 2, 3]))]
        body = self.writer.body(name, [f"/artifacts/{id}" for id in cited if id])
        self.write(ArtifactText(self.writer.title(), self.writer.sentence(), body))
        thread = new_review_thread(
            actor=self.owner,
            artifact_id=artifact.id,
            subcortex=artifact.subcortex,
            title=artifact.title,
            sensitivity=artifact.sensitivity,
        )
        thread.updated_at = self.now
        artifact.thread = self.add(thread, "thread")
        self.rows.append(artifact)
        self.move(self.owner, Move.CREATE, Status.DRAFT)

    def edit(self) -> None:
        self.now += STEP
        old = self.artifact.latest_version
        self.write(ArtifactText(old.title, old.summary_md, f"{old.body_md}\n\n{self.writer.paragraph()}"))
        self.record(self.owner, "artifact.updated", fields=["version"], version=self.artifact.version)

    def cite(self) -> None:
        for number in range(self.chance.randint(1, 3)):
            self.link(EvidenceLink.Type.URL, f"https://example.com/reports/{self.outline.index}/{number}")
        if self.happens(0.3):
            self.observe(self.owner, Observation.Type.RESEARCH_NOTE, self.writer.title())
        if self.happens(0.2) and (id := self.earlier(since=self.outline.index // BATCH_SIZE * BATCH_SIZE)):
            self.link(EvidenceLink.Type.ARTIFACT, id, cited_artifact_id=id)

    def discuss(self) -> None:
        for author in self.some_people(0, 0, 0, 0, 0, 1, 2, 4):
            comment = Comment(thread=self.artifact.thread, body_md=self.writer.sentence(), **self.written_by(author))
            comment.render()
            self.add(comment, "comment")

    def vote(self) -> None:
        artifact = self.artifact
        for voter in self.some_people(0, 0, 1, 1, 2, 3, 7):
            value = 1 if self.happens(0.85) else -1
            fields = {"principal_id": voter.id, "value": value, "version": artifact.version, "cast_at": self.now}
            self.rows.append(Vote(artifact_id=artifact.id, **fields))
            artifact.vote_score = artifact.current_vote_score = artifact.vote_score + value

    def accept(self) -> None:
        artifact = self.artifact
        self.now += STEP
        links = [row for row in self.rows if isinstance(row, EvidenceLink)]
        votes = [
            {"principal_id": row.principal_id, "value": row.value, "version": row.version}
            for row in self.rows
            if isinstance(row, Vote)
        ]
        self.rows.append(new_acceptance(artifact, links, votes=votes, by=self.steward.principal, at=self.now))
        artifact.decided_on = self.now.date()
        artifact.last_reviewed_at, artifact.last_reviewed_by_id = self.now, self.steward.id
        if self.happens(0.7):
            days = -self.chance.randint(1, 120) if self.happens(0.06) else self.chance.randint(1, 540)
            artifact.review_by_date = max(self.cast.workspace.today() + timedelta(days), artifact.decided_on)
        self.move(self.steward, Move.ACCEPT, Status.ACCEPTED)

    def stay_in_force(self) -> None:
        artifact = self.artifact
        if self.happens(0.08):
            outcome = "pass" if self.happens(0.92) else "fail"
            fields = {"name": "nightly", "outcome": outcome, "reported_at": self.now}
            check = self.add(Check(artifact_id=artifact.id, reporter_id=self.cast.agent.id, **fields), "check")
            self.observe(self.cast.agent, Observation.Type.TEST_RESULT, f"Check {outcome}ed: nightly", check)
            if outcome == "fail":
                self.rows.append(Flag(artifact_id=artifact.id, code=Flag.Code.CHECK_FAILING.value, cause_id=check.id))
                artifact.is_flagged = True
        if self.happens(0.01):
            self.edit()
            artifact.has_pending_revision = True
            self.move(self.owner, Move.REVISE, Status.ACCEPTED)

    def retire(self) -> None:
        if successor := self.outline.successor:
            self.now = min(successor.created_at + 8 * STEP, timezone.now())
            self.artifact.superseded_by_id, self.artifact.superseded_at = successor.id, self.now
            self.move(self.steward, Move.SUPERSEDE, Status.SUPERSEDED)
        else:
            self.now += (timezone.now() - self.now) * self.chance.random()
            self.move(self.steward, Move.DEPRECATE, Status.DEPRECATED)

    def be_read(self) -> None:
        for reader in self.some_people(0, 1, 1, 2, 4):
            pair = {"artifact_id": self.artifact.id, "principal_id": reader.id}
            version = self.chance.randint(1, self.artifact.version)
            overtaken_at = self.artifact.updated_at if version < self.artifact.version else None
            self.rows.append(Reading(**pair, version=version, read_at=self.now, overtaken_at=overtaken_at))
            self.rows.append(View(**pair, day=self.now.date()))
            self.artifact.view_count += 1

    # What the chapters above are written in.

    def happens(self, probability: float) -> bool:
        return self.chance.random() < probability

    def some_people(self, *counts: int) -> list[Actor]:
        return self.chance.sample(self.people, self.chance.choice(counts))

    def earlier(self, since: int) -> str | None:
        """An older artifact to rely on. Few rely on one that is no longer in force."""
        if since == self.outline.index:
            return None
        other = self.outlines[self.chance.randrange(since, self.outline.index)]
        return other.id if other.status == Status.ACCEPTED or self.happens(0.05) else None

    def add(self, row: RowT, prefix: str) -> RowT:
        row.pk = dated_id(prefix, self.now, self.chance)
        if hasattr(row, "created_at"):
            row.created_at = self.now
        self.rows.append(row)
        return row

    def written_by(self, author: Actor) -> dict[str, str]:
        artifact = self.artifact
        return {"workspace_id": artifact.workspace_id, "sensitivity": artifact.sensitivity, "created_by_id": author.id}

    def write(self, text: ArtifactText) -> None:
        make_latest(self.artifact, self.add(new_version(self.owner, self.artifact, text, "", self.now), "version"))

    def record(self, actor: Actor, type: str, **data: Any) -> None:
        self.add(actor.new_event(type, self.artifact, **data), "event")

    def move(self, actor: Actor, move: Move, status: Status) -> None:
        artifact = self.artifact
        before = "" if move == Move.CREATE else artifact.status
        artifact.status, artifact.updated_at = status.value, self.now
        transition, event = new_transition(actor, artifact, move, from_status=before, at=self.now)
        self.rows.append(transition)
        self.add(event, "event")

    def link(self, type: EvidenceLink.Type, ref: str, **fields: Any) -> None:
        fields = {"added_by_id": self.owner.id, "added_at": self.now, **fields}
        self.add(EvidenceLink(artifact_id=self.artifact.id, type=type.value, ref=ref, **fields), "evidence")

    def observe(self, author: Actor, type: Observation.Type, title: str, check: Check | None = None) -> None:
        fields = {"type": type.value, "title": title, "summary_md": self.writer.sentence(), **self.written_by(author)}
        if check:
            fields["metadata"] = {"check": check.name, "outcome": check.outcome, "url": None, "commit": None}
        observation = self.add(Observation(artifact_id=self.artifact.id, **fields), "obs")
        observation.render()
        keys = {"cited_observation": observation, "from_check": check, "added_by_id": author.id}
        self.link(EvidenceLink.Type.OBSERVATION, observation.id, **keys)
