"""Which moves there are, from where, and for whom. Actions enforce this table; pages ask it what to offer."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Flag, auto

from artifacts.models import Artifact, Move, Status
from cortex.accounts.actor import Actor
from cortex.accounts.models import Scope, Tier
from cortex.core.errors import Code, DomainError, forbidden, wrong_state


class Who(Flag):
    OWNER = auto()
    REVISION_AUTHOR = auto()
    MEMBER = auto()
    STEWARD = auto()
    ADMIN = auto()


@dataclass(frozen=True)
class Rule:
    move: Move
    sources: set[str]
    target: Status | None
    who: Who


DRAFT, PROPOSED, ACCEPTED = Status.DRAFT, Status.PROPOSED, Status.ACCEPTED
SUPERSEDED, DEPRECATED = Status.SUPERSEDED, Status.DEPRECATED
REVISED = "accepted, with a pending revision"
PREVIOUS_STATUS = None

# fmt: off
RULES = (
    Rule(Move.PROPOSE,          {DRAFT},                                   PROPOSED,        Who.OWNER | Who.ADMIN),
    Rule(Move.REQUEST_CHANGES,  {PROPOSED},                                DRAFT,           Who.STEWARD | Who.OWNER),
    Rule(Move.ACCEPT,           {PROPOSED, REVISED},                       ACCEPTED,        Who.STEWARD),
    Rule(Move.REJECT,           {PROPOSED},                                DEPRECATED,      Who.STEWARD),
    Rule(Move.DEPRECATE,        {ACCEPTED, REVISED},                       DEPRECATED,      Who.STEWARD),
    Rule(Move.DEPRECATE,        {DRAFT},                                   DEPRECATED,      Who.OWNER),
    Rule(Move.SUPERSEDE,        {PROPOSED, ACCEPTED, REVISED, DEPRECATED}, SUPERSEDED,      Who.STEWARD),
    Rule(Move.REVISE,           {ACCEPTED, REVISED},                       ACCEPTED,        Who.MEMBER),
    Rule(Move.DECLINE_REVISION, {REVISED},                                 ACCEPTED,        Who.STEWARD | Who.REVISION_AUTHOR),  # noqa: E501
    Rule(Move.REINSTATE,        {SUPERSEDED, DEPRECATED},                  PREVIOUS_STATUS, Who.STEWARD),
    Rule(Move.REVIEW,           {ACCEPTED, REVISED},                       ACCEPTED,        Who.STEWARD | Who.OWNER),
)
# fmt: on

_NAMES = {
    Who.OWNER: "its owner",
    Who.REVISION_AUTHOR: "the revision's author",
    Who.MEMBER: "a member",
    Who.STEWARD: "a steward",
    Who.ADMIN: "an admin",
}


def require_move(actor: Actor, artifact: Artifact, move: Move) -> Rule:
    """Refuse someone who could never make this move before refusing it for the artifact's state."""
    state = REVISED if artifact.has_pending_revision else artifact.status
    rules = [rule for rule in RULES if rule.move == move]
    rule = next((rule for rule in rules if state in rule.sources), None)
    if move == Move.REVIEW:
        actor.require_human()
    require_role(actor, artifact, rule.who if rule else Who(sum(rule.who.value for rule in rules)))
    if rule:
        return rule
    if move in (Move.SUPERSEDE, Move.REVISE):
        require_not_superseded(artifact)
    suffix = " with no pending revision" if state == ACCEPTED and move in (Move.ACCEPT, Move.DECLINE_REVISION) else ""
    raise wrong_state(f"{artifact.key} is {state}{suffix}, so “{move.replace('-', ' ')}” doesn't apply.")


def require_editor(actor: Actor, artifact: Artifact) -> None:
    require_role(actor, artifact, Who.OWNER | Who.ADMIN)
    require_not_retired(artifact)


def require_not_retired(artifact: Artifact) -> None:
    require_not_superseded(artifact)
    if artifact.status == DEPRECATED:
        raise wrong_state(f"{artifact.key} is deprecated. A steward can reinstate it.")


def require_not_superseded(artifact: Artifact) -> None:
    if artifact.status == SUPERSEDED:
        raise DomainError(Code.BIZ_ARTIFACT_SUPERSEDED, f"{artifact.key} has been superseded.")


def require_role(actor: Actor, artifact: Artifact, who: Who) -> None:
    workspace_id = artifact.workspace_id
    is_writer = (
        Who.MEMBER in who
        or (Who.OWNER in who and artifact.owner_id == actor.id)
        or (Who.ADMIN in who and actor.has_tier(workspace_id, Tier.ADMIN))
        or (Who.REVISION_AUTHOR in who and artifact.latest_version.created_by_id == actor.id)
    )
    if Who.STEWARD in who and not (is_writer and refusal(actor.require_steward, workspace_id)):
        actor.require_steward(workspace_id)
    elif is_writer:
        actor.require_tier(workspace_id, Tier.MEMBER)
        actor.require_scope(Scope.WRITE_ARTIFACTS)
    else:
        raise forbidden(f"Only {' or '.join(_NAMES[role] for role in who)} may do this to {artifact.key}.")


def refusal(check: Callable[..., object], *args: object) -> DomainError | None:
    """What a `require_…` check would raise, so that a page can hide an action or say why it is disabled."""
    try:
        check(*args)
    except DomainError as error:
        return error
    return None
