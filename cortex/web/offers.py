"""How pages present the lifecycle's moves. Whether someone may make one is for `artifacts.lifecycle` to say."""

from collections.abc import Callable
from dataclasses import dataclass

from artifacts.actions import moves
from artifacts.actions.accept import accept, require_acceptable
from artifacts.actions.revisions import decline_revision
from artifacts.actions.supersede import reinstate, supersede
from artifacts.lifecycle import refusal, require_move
from artifacts.models import Artifact, Move, Status
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.core.errors import Code
from cortex.web.forms.base import VersionedForm
from cortex.web.forms.moves import DecisionForm, ReasonForm, ReviewForm, SupersedeForm


@dataclass(frozen=True)
class MovePage:
    """The form's fields are the action's arguments, except on the decision screen, which serves several moves."""

    action: Callable[..., Artifact]
    form: type[VersionedForm]
    label: str
    effect: str
    done: str
    tone: str = ""
    template: str = "moves/move.html"


MOVES = {
    Move.PROPOSE: MovePage(
        moves.propose,
        VersionedForm,
        label="Propose",
        effect="The team can vote on it, and a steward decides. You can still edit it.",
        done="is proposed, and waits for a steward",
        tone="primary",
    ),
    Move.ACCEPT: MovePage(
        accept,
        DecisionForm,
        label="Accept",
        effect="This version comes into force, and is recorded with your name, its evidence and its votes.",
        done="is accepted and in force",
        tone="primary",
    ),
    Move.REQUEST_CHANGES: MovePage(
        moves.request_changes,
        ReasonForm,
        label="Request changes",
        effect="It returns to draft. Its owner can change it and propose it again.",
        done="is a draft again",
    ),
    Move.DECLINE_REVISION: MovePage(
        decline_revision,
        ReasonForm,
        label="Decline revision",
        effect="The accepted text stays in force. The declined text stays in the history.",
        done="keeps its accepted text",
    ),
    Move.REVIEW: MovePage(
        moves.review,
        ReviewForm,
        label="Confirm it holds",
        effect="Records that you read the accepted text today and found it still right.",
        done="is confirmed",
    ),
    Move.SUPERSEDE: MovePage(
        supersede,
        SupersedeForm,
        label="Supersede",
        effect="It is retired, and its readers are pointed to the accepted artifact that you choose.",
        done="is superseded",
        template="moves/supersede.html",
    ),
    Move.REINSTATE: MovePage(
        reinstate,
        ReasonForm,
        label="Reinstate",
        effect="It returns to the status that it had before it was retired.",
        done="is reinstated",
    ),
    Move.REJECT: MovePage(
        moves.reject,
        ReasonForm,
        label="Reject",
        effect="The proposal is closed, and stays readable as a record of what was turned down.",
        done="is rejected",
        tone="danger",
    ),
    Move.DEPRECATE: MovePage(
        moves.deprecate,
        ReasonForm,
        label="Deprecate",
        effect="It is retired with nothing in its place, and stays readable.",
        done="is deprecated",
        tone="danger",
    ),
}


@dataclass(frozen=True)
class Offer:
    move: Move
    page: MovePage
    obstacle: str

    @property
    def url_name(self) -> str:
        return f"artifact-{self.move.value}"


def offers_for(actor: Actor, artifact: Artifact) -> list[Offer]:
    """The moves that are this actor's to make now. While a text awaits acceptance, everyone is told what that takes."""
    return [
        offer_of(actor, artifact, move)
        for move in MOVES
        if (move == Move.ACCEPT and awaits_decision(artifact)) or not refusal(require_move, actor, artifact, move)
    ]


def decisions_for(actor: Actor, artifact: Artifact) -> list[Offer]:
    """Every way to settle this text, whether or not the actor may."""
    refusals = [Move.DECLINE_REVISION] if artifact.accepted_version_id else [Move.REQUEST_CHANGES, Move.REJECT]
    return [offer_of(actor, artifact, move) for move in (Move.ACCEPT, *refusals)]


def awaits_decision(artifact: Artifact) -> bool:
    return artifact.status == Status.PROPOSED or artifact.has_pending_revision


def offer_of(actor: Actor, artifact: Artifact, move: Move) -> Offer:
    return Offer(move, MOVES[move], _obstacle(actor, artifact, move))


def _obstacle(actor: Actor, artifact: Artifact, move: Move) -> str:
    if error := refusal(require_move, actor, artifact, move):
        is_tier = error.code == Code.AUTHZ_TRUST_TIER_REQUIRED and not actor.has_tier(
            artifact.workspace_id, Tier.STEWARD
        )
        return "Only a steward can decide this." if is_tier else error.message
    if move != Move.ACCEPT:
        return ""
    if error := refusal(require_acceptable, actor, artifact):
        return error.message
    return _predecessor_obstacle(actor, artifact.will_supersede) if artifact.will_supersede else ""


def _predecessor_obstacle(actor: Actor, predecessor: Artifact) -> str:
    if not actor.can_see(predecessor):
        return "It would supersede a restricted artifact, so a steward with clearance has to accept it."
    if not (error := refusal(require_move, actor, predecessor, Move.SUPERSEDE)):
        return ""
    state = {Status.SUPERSEDED.value: "has already been superseded", Status.DRAFT.value: "is a draft"}
    if predecessor.status not in state:
        return error.message
    return (
        f"It would supersede {predecessor.key}, which {state[predecessor.status]}. "
        "Its owner can edit it to stand alone."
    )
