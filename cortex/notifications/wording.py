"""Puts notifications into words, the same for the inbox, the API and mail."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from html import unescape

from django.db.models import Count, F, QuerySet, Window
from django.db.models.functions import RowNumber
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils.html import strip_tags
from django.utils.text import Truncator

from artifacts.models import Artifact, Check
from cortex.accounts.actor import Actor
from cortex.notifications.models import Kind, Notification, Reminder

EXCERPT_LENGTH = 280
REMINDERS_LISTED = 20
HIDDEN = "A sensitive artifact"

DEEDS = {
    "artifact.created": "proposed",
    "artifact.proposed": "proposed",
    "artifact.revision_suggested": "suggested a revision to",
    "artifact.accepted": "accepted",
    "artifact.changes_requested": "returned to draft",
    "artifact.rejected": "rejected",
    "artifact.deprecated": "deprecated",
    "artifact.superseded": "superseded",
    "artifact.revision_declined": "declined the revision to",
    "artifact.reinstated": "reinstated",
    "artifact.reassigned": "made you the owner of",
    Kind.COMMENT: "commented on",
    Kind.REPLY: "replied to you on",
    Kind.MENTION: "mentioned you on",
}
TROUBLES = {
    "check_failing": "has a failing check",
    "check_stale": "has a check that has stopped reporting",
    "marked_incorrect": "was marked incorrect",
    "cites_retired": "relies on an artifact that is no longer in force",
    "cites_incorrect": "relies on an artifact that was marked incorrect",
    "owner_gone": "needs a new owner",
}


@dataclass(frozen=True)
class Link:
    """An artifact that a notification points to, with why."""

    note: str
    title: str
    artifact_id: str
    path: str


@dataclass(frozen=True)
class Told:
    headline: str
    path: str
    excerpt: str = ""
    links: Sequence[Link] = ()
    links_left_out: int = 0


def with_subjects(rows: QuerySet[Notification]) -> QuerySet[Notification]:
    related = rows.select_related("actor", "thread", "artifact", "comment")
    return related.defer("thread__body_md", "thread__body_html", "artifact__summary_md", "comment__body_md")


def put_in_words(actor: Actor, rows: Sequence[Notification], *, for_mail: bool = False) -> dict[str, Told]:
    """By ID, for rows from `visible_to(actor)`. Mail leaves Cortex, so it names nothing sensitive."""
    mentioned = {id for row in rows for id in (row.cause_id, row.replacement_id) if id}
    artifacts = Artifact.objects.visible_to(actor).in_bulk(mentioned)
    failing = {row.cause_id for row in rows if row.code.startswith("check_")}
    checks = dict(Check.objects.filter(id__in=failing).values_list("id", "name"))
    digests = _digests(actor, [row.id for row in rows if row.kind == Kind.REMINDER], for_mail)
    emptied = Told("No reviews are due", reverse("inbox"))
    return {
        row.id: digests.get(row.id, emptied) if row.kind == Kind.REMINDER else _news(row, artifacts, checks, for_mail)
        for row in rows
    }


def _news(row: Notification, artifacts: Mapping[str, Artifact], checks: Mapping[str, str], for_mail: bool) -> Told:
    assert row.thread  # Only a digest has none.
    assert row.actor
    path = (row.comment or row.artifact or row.thread).get_absolute_url()
    if for_mail and row.thread.is_sensitive:
        return Told("There is news for you in Cortex", path)
    subject = str(row.artifact) if row.artifact else row.thread.title
    if row.kind == Kind.ATTENTION:
        headline = f"{subject} {TROUBLES.get(row.code, 'needs attention')}"
    else:
        headline = f"{row.actor.display_name} {DEEDS[row.kind if row.comment else row.event_type]} {subject}"
    related = {"Relies on": row.cause_id, "Replacement": row.replacement_id}
    links = [
        _link(note, artifacts[id], for_mail)
        for note, id in related.items()
        if id in artifacts and id != row.artifact_id
    ]
    if row.cause_id in checks:
        return Told(headline, path, f"Check: {checks[row.cause_id]}")
    return Told(headline, path, _excerpt(row.comment.body_html) if row.comment else "", links)


def _digests(actor: Actor, ids: list[str], for_mail: bool) -> dict[str, Told]:
    """The longest overdue of each digest, and how many there are."""
    place = Window(RowNumber(), partition_by="digest_id", order_by=["review_by_date", "id"])
    lines = (
        Reminder.objects.visible_to(actor)
        .filter(digest_id__in=ids)
        .annotate(place=place, total=Window(Count("id"), partition_by=F("digest_id")))
        .filter(place__lte=REMINDERS_LISTED)
        .order_by("place")
        .values_list("digest_id", "artifact_id", "review_by_date", "total")
    )
    artifacts = Artifact.objects.visible_to(actor).in_bulk({artifact_id for _, artifact_id, _, _ in lines})
    digests: dict[str, Told] = {}
    for digest_id, artifact_id, due, total in lines:
        if artifact := artifacts.get(artifact_id):
            note = "Review" if for_mail and artifact.is_sensitive else _review_note(artifact, due)
            links = [*(digests[digest_id].links if digest_id in digests else ()), _link(note, artifact, for_mail)]
            headline = f"{total:,} artifact{pluralize(total)} to review"
            digests[digest_id] = Told(headline, reverse("inbox"), links=links, links_left_out=total - len(links))
    return digests


def _review_note(artifact: Artifact, due: date) -> str:
    is_settled = artifact.review_by_date != due or artifact.is_retired
    return "No longer due" if is_settled else f"Review by {due.day} {due:%b %Y}"


def _link(note: str, artifact: Artifact, for_mail: bool) -> Link:
    title = HIDDEN if for_mail and artifact.is_sensitive else str(artifact)
    return Link(note, title, artifact.id, artifact.get_absolute_url())


def _excerpt(html: str) -> str:
    return Truncator(" ".join(unescape(strip_tags(html)).split())).chars(EXCERPT_LENGTH)
