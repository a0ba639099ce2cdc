"""Short names for what the story's people do. Each goes through the same action as a page or the API would."""

import re
from datetime import date, timedelta
from importlib.resources import files
from typing import Any

import yaml
from django.utils import timezone

from artifacts.actions.accept import accept
from artifacts.actions.create import create_artifact
from artifacts.actions.vote import vote
from artifacts.models import Artifact, Status
from artifacts.references import Reference
from cortex.accounts.actor import Actor
from cortex.assets.actions.store import store_asset
from cortex.assets.description import Description
from cortex.assets.staging import stage
from cortex.discussions.actions.comments import add_comment
from cortex.discussions.actions.threads import create_thread
from cortex.discussions.models import Comment, Thread
from cortex.observations.actions import create_observation
from cortex.onboarding.samples.backdating import Scene
from cortex.onboarding.samples.company import Company

_LINK_TO_DOCUMENT = re.compile(r"\]\(([a-z-]+)\.md\)")


class Writer:
    def __init__(self, company: Company) -> None:
        self.company = company
        self.written: dict[str, Artifact] = {}
        self.scenes: list[Scene] = []

    def days_ago(self, days: int) -> None:
        """When what follows took place. The story runs forwards."""
        self.scenes.append(Scene(timezone.now(), days))

    def person(self, key: str) -> Actor:
        return self.company.people[key]

    def day(self, days_from_today: int | None) -> date | None:
        return None if days_from_today is None else self.company.workspace.today() + timedelta(days_from_today)

    def write(self, name: str, *evidence: Reference, supersedes: Artifact | None = None) -> Artifact:
        """Create the artifact in documents/NAME.md. Its links may name the documents written before it."""
        source = (files(__package__) / "documents" / f"{name}.md").read_text(encoding="utf-8")
        _, front_matter, body = source.split("---\n", 2)
        fields: dict[str, Any] = {"status": Status.PROPOSED, **yaml.safe_load(front_matter)}
        body = _LINK_TO_DOCUMENT.sub(lambda link: f"]({self.written[link[1]].get_absolute_url()})", body.lstrip())
        self.written[name] = create_artifact(
            actor=self.person(fields.pop("author")),
            workspace_id=self.company.workspace.id,
            subcortex_id=self.company.subcortexes[fields.pop("subcortex")].id,
            review_by_date=self.day(fields.pop("review_in_days", None)),
            body_md=body,
            evidence_links=evidence,
            supersedes_id=supersedes.id if supersedes else None,
            **fields,
        )
        return self.written[name]

    def accept(self, steward: str, artifact: Artifact, notes: str) -> None:
        accept(actor=self.person(steward), artifact_id=artifact.id, notes=notes)
        Artifact.objects.filter(id=artifact.id).update(decided_on=self.day(-self.scenes[-1].days_ago))
        if artifact.review_by_date:  # Acceptance replaces a date that has passed, and one sample is to be overdue.
            Artifact.objects.filter(id=artifact.id).update(review_by_date=artifact.review_by_date)

    def vote(self, artifact: Artifact, **values: int) -> None:
        for voter, value in values.items():
            vote(actor=self.person(voter), artifact_id=artifact.id, value=value)

    def discuss(self, author: str, subcortex: str, title: str, body_md: str) -> Thread:
        subcortex_id = self.company.subcortexes[subcortex].id
        return create_thread(actor=self.person(author), subcortex_id=subcortex_id, title=title, body_md=body_md)

    def say(self, author: str, where: Thread | Artifact | Comment, body_md: str) -> Comment:
        thread_id = where.id if isinstance(where, Thread) else where.thread_id
        parent_id = where.id if isinstance(where, Comment) else None
        return add_comment(actor=self.person(author), thread_id=thread_id, body_md=body_md, parent_id=parent_id)

    def upload(self, author: str, file_name: str, data: bytes, note: str) -> Reference:
        with stage([data]) as content:
            stored = store_asset(
                actor=self.person(author),
                workspace_id=self.company.workspace.id,
                description=Description(file_name),
                content=content,
            )
        return Reference.parse(stored.asset.id, note)

    def observe(self, author: str, type: str, title: str, summary_md: str, **fields: Any) -> Reference:
        observation = create_observation(
            actor=self.person(author),
            workspace_id=self.company.workspace.id,
            type=type,
            title=title,
            summary_md=summary_md,
            **fields,
        )
        return Reference.parse(observation.id)
