"""What needs a person, as conditions on artifacts. The home page and the `needs_me` filter share them."""

from collections.abc import Callable
from datetime import timedelta

from django.db.models import Case, Exists, F, IntegerField, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce

from artifacts.models import Artifact, Reading, Status, Transition, Version, Vote
from cortex.accounts.actor import Actor
from cortex.accounts.models import Membership, Subcortex, Tier
from cortex.core.prepared import Clock
from cortex.core.sensitivity import Sensitivity
from cortex.core.subqueries import id_among

# A retirement makes no new version to read, so it drops off the list with time instead.
RETIREMENT_IS_NEWS_FOR = timedelta(days=14)

_UNDECIDED = Q(status=Status.PROPOSED) | Q(has_pending_revision=True)


def review_is_due(actor: Actor) -> Q:
    overdue = Q(pk__in=[])
    for membership in actor.memberships.values():
        overdue |= Q(workspace_id=membership.workspace_id, review_by_date__lt=membership.workspace.today())
    return Q(status=Status.ACCEPTED) & overdue


def awaits_decision(actor: Actor) -> Q:
    return _UNDECIDED & _is_stewarded_by(actor)


def awaits_vote(actor: Actor) -> Q:
    """Someone else's text that the actor doesn't decide on. A vote on an earlier version no longer counts."""
    voted = Vote.objects.filter(artifact=OuterRef("id"), version=OuterRef("version"), principal_id=actor.id)
    wrote = Version.objects.filter(id=OuterRef("latest_version_id"), created_by_id=actor.id)
    return (
        _UNDECIDED
        & _has_tier(actor, Tier.CONTRIBUTOR)
        & ~_is_stewarded_by(actor)
        & ~Q(status=Status.PROPOSED, owner_id=actor.id)
        & Q(~Exists(voted), ~Exists(wrote))
    )


def awaits_review(actor: Actor) -> Q:
    return Q(owner_id=actor.id) & review_is_due(actor)


def is_own_draft(actor: Actor) -> Q:
    return Q(owner_id=actor.id, status=Status.DRAFT)


def changed_since_read(actor: Actor) -> Q:
    return id_among(outdated_readings(actor, Artifact.objects.all()).values("artifact_id"))


def outdated_readings(actor: Actor, among: QuerySet[Artifact]) -> QuerySet[Reading]:
    """The text that readers get is newer than the one that the actor read, or it has been retired since."""
    retired = [Status.SUPERSEDED, Status.DEPRECATED]
    retirements = Transition.objects.filter(
        artifact=OuterRef("id"),
        to_status__in=retired,
        occurred_at__gt=OuterRef(OuterRef("read_at")),
        occurred_at__gte=Clock() - RETIREMENT_IS_NEWS_FOR,
    ).exclude(actor_id=actor.id)
    accepted = Version.objects.filter(id=OuterRef("accepted_version_id")).values("number")
    shown = Coalesce(Subquery(accepted), "version")
    news = Case(When(version__gt=OuterRef("version"), then=shown), default=0, output_field=IntegerField())
    was_retired = Case(When(status__in=retired, then=Exists(retirements)), default=False)
    artifact = among.filter(id=OuterRef("artifact_id")).alias(news=news, was_retired=was_retired)
    changed = artifact.filter(Q(news__gt=OuterRef("version")) | Q(was_retired=True))
    overtaken = Reading.objects.filter(principal_id=actor.id, overtaken_at__isnull=False)
    return overtaken.filter(artifact_id=Subquery(changed.values("id")))


NEEDS: dict[str, Callable[[Actor], Q]] = {
    "decision": awaits_decision,
    "vote": awaits_vote,
    "review": awaits_review,
    "draft": is_own_draft,
    "reading": changed_since_read,
}


def _is_stewarded_by(actor: Actor) -> Q:
    """A subcortex's stewards get its reviews. Where it names none, or none who may read it, all stewards do."""
    if actor.is_agent:
        return Q(pk__in=[])
    theirs = Subcortex.objects.filter(Q(stewards=actor.id) | Q(stewards=None))
    cleared_stewards = Membership.objects.filter(
        Q(has_clearance=True, tier=Tier.STEWARD) | Q(tier=Tier.ADMIN),
        workspace_id__in=list(actor.memberships),
        principal__stewarded_subcortexes__workspace_id=F("workspace_id"),
    )
    is_hidden_from_its_stewards = Q(sensitivity=Sensitivity.SENSITIVE) & ~Q(
        subcortex_id__in=cleared_stewards.values("principal__stewarded_subcortexes")
    )
    return _has_tier(actor, Tier.STEWARD) & (Q(subcortex_id__in=theirs.values("id")) | is_hidden_from_its_stewards)


def _has_tier(actor: Actor, tier: Tier) -> Q:
    return Q(workspace_id__in=[id for id in actor.memberships if actor.has_tier(id, tier)])
