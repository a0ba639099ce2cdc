"""Why an artifact needs attention. What an action causes is read from flags; what time causes is worked out here."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import BooleanField, Exists, ExpressionWrapper, OuterRef, Q, Subquery
from django.db.models.functions import JSONObject

from artifacts.attention import review_is_due
from artifacts.chains import final_successors
from artifacts.health.checks import stale_checks
from artifacts.health.owners import owner_is_gone
from artifacts.models import Artifact, Check, Flag, Status
from cortex.accounts.actor import Actor
from cortex.accounts.visibility import ContentQuerySet

STATES = ("ok", "attention")

_MESSAGES = {
    "check_failing": "The check “{}” is failing.",
    "marked_incorrect": "Its text was marked incorrect.",
    "cites_retired": "It relies on {}, which is no longer in force.",
    "cites_incorrect": "It relies on {}, which was marked incorrect.",
}


@dataclass
class Reason:
    code: str
    message: str
    cited_id: str | None = None
    """Only if the reader may see it."""
    cited: Artifact | None = None
    replacement: Artifact | None = None


def needs_attention(actor: Actor) -> Q:
    flagged = Flag.objects.filter(is_reviewed=False).values("artifact_id")
    return Q(id__in=flagged) | Q(id__in=stale_checks().values("artifact_id")) | review_is_due(actor) | _is_orphaned()


def with_health(artifacts: ContentQuerySet[Any], actor: Actor) -> ContentQuerySet[Any]:
    """Adds all that `reasons_of` reads."""
    cited = Artifact.objects.visible_to(actor).filter(id=OuterRef("cause_id"))
    facts = JSONObject(
        code="code",
        check=Subquery(Check.objects.filter(id=OuterRef("cause_id")).values("name")),
        cited=Subquery(cited.values(json=JSONObject(id="id", type="type", number="number"))),
    )
    flags = Flag.objects.filter(artifact=OuterRef("id"), is_reviewed=False).exclude(code=Flag.Code.CHECK_STALE)
    annotated: ContentQuerySet[Any] = artifacts.annotate(
        flag_facts=ArraySubquery(flags.order_by("id").values(json=facts)),
        stale_names=ArraySubquery(stale_checks().filter(artifact=OuterRef("id")).order_by("name").values("name")),
        is_overdue=ExpressionWrapper(review_is_due(actor), BooleanField()),
        is_orphaned=ExpressionWrapper(_is_orphaned(), BooleanField()),
    )
    return annotated


def reasons_of(row: Any) -> Iterator[Reason]:
    if row.is_overdue:
        yield Reason("review_overdue", f"Its review was due on {row.review_by_date.day} {row.review_by_date:%b %Y}.")
    for flag in row.flag_facts:
        cited = Artifact(**flag["cited"]) if flag["cited"] else None
        cause = flag["check"] or (cited.key if cited else "a restricted artifact")
        yield Reason(flag["code"], _MESSAGES[flag["code"]].format(cause), cited.id if cited else None)
    for name in row.stale_names:
        yield Reason("check_stale", f"The last result of the check “{name}” has expired.")
    if row.is_orphaned:
        yield Reason("owner_gone", "Its owner has left, or can no longer edit it.")


def explained(actor: Actor, artifact_ids: list[str]) -> dict[str, list[Reason]]:
    """Reasons by artifact, with what each cites and what replaced that, in at most three queries."""
    rows = with_health(Artifact.objects.visible_to(actor).filter(id__in=artifact_ids).only("review_by_date"), actor)
    return explain(actor, rows)


def explain(actor: Actor, rows: Iterable[Any]) -> dict[str, list[Reason]]:
    """The same, for rows that were read `with_health`."""
    reasons = {row.id: list(reasons_of(row)) for row in rows}
    citing = [(reason, reason.cited_id) for found in reasons.values() for reason in found if reason.cited_id]
    cited = Artifact.objects.in_bulk([id for _, id in citing])
    replacements = final_successors(actor, cited.values())
    for reason, id in citing:
        reason.cited, reason.replacement = cited.get(id), replacements.get(id)
    return reasons


def needing_attention(actor: Actor, artifact_ids: list[str]) -> set[str]:
    """Which of a page's artifacts get a badge. Asked row by row, so the cost doesn't grow with the canon."""
    flagged = Exists(Flag.objects.filter(artifact=OuterRef("id"), is_reviewed=False))
    stale = Exists(stale_checks().filter(artifact=OuterRef("id")))
    rows = Artifact.objects.filter(Q(flagged) | stale | review_is_due(actor) | _is_orphaned(), id__in=artifact_ids)
    return set(rows.values_list("id", flat=True))


def _is_orphaned() -> Q:
    return Q(status=Status.ACCEPTED) & owner_is_gone()
