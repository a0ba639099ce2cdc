"""Why an artifact needs attention. What an action causes is read from flags; what time causes is worked out here."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import BooleanField, Exists, ExpressionWrapper, F, Func, OuterRef, Q, Subquery
from django.db.models.functions import JSONObject

from artifacts.attention import review_is_due
from artifacts.chains import final_successors
from artifacts.health.checks import stale_checks
from artifacts.health.flagged import has_flags, is_settled_as_flagged, unsettled_ids
from artifacts.health.owners import owner_is_gone
from artifacts.models import Artifact, Check, Flag, Status, Tally
from cortex.accounts.actor import Actor
from cortex.accounts.visibility import ContentQuerySet
from cortex.core.subqueries import id_among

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
    """A test of each row, which suits a page of them. To find them all, use `all_needing_attention`."""
    stale = Exists(stale_checks().filter(artifact=OuterRef("id")))
    return review_is_due(actor) | has_flags() | stale | _is_orphaned()


def all_needing_attention(actor: Actor) -> Q:
    """The same rows, in a form that indexes can find."""
    return review_is_due(actor) | is_settled_as_flagged() | needs_attention_otherwise(actor)


def needs_attention_otherwise(actor: Actor) -> Q:
    """The reasons that the artifact's own row may not show, found from their causes."""
    flagged = unsettled_ids().filter(Exists(Flag.objects.filter(artifact=OuterRef("artifact"), is_reviewed=False)))
    owners = Tally.objects.visible_to(actor).filter(among="status", among_value=Status.ACCEPTED, facet="owner_id")
    gone = owners.annotate(owner_id=F("value")).filter(owner_is_gone())
    theirs = {name: OuterRef(name) for name in ("workspace_id", "owner_id", "sensitivity")}
    owned = ArraySubquery(Artifact.objects.filter(status=Status.ACCEPTED, **theirs).values("id"))
    orphaned = gone.values(artifact_id=Func(owned, function="unnest"))
    return id_among(stale_checks().values("artifact_id").union(orphaned, flagged, all=True))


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


def _is_orphaned() -> Q:
    return Q(status=Status.ACCEPTED) & owner_is_gone()
