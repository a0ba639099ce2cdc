"""How pages present the lifecycle's moves. Whether someone may make one is for `artifacts.lifecycle` to say."""

from collections.abc import Callable
from dataclasses import dataclass

from artifacts.actions import moves
from artifacts.actions.accept import accept, require_acceptable
from artifacts.actions.revisions import decline_revision
from artifacts.actions.supersede import reinstate, supersede
from artifacts.lifecycle import refusal, require_move
from artifacts.models import Artifact, Move
from cortex.accounts.actor import Actor
from cortex.web.forms.base import VersionedForm
from cortex.web.forms.moves import AcceptForm, ReasonForm, ReviewForm, SupersedeForm


@dataclass(frozen=True)
class MovePage:
    """The form's fields are the action's arguments."""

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
        AcceptForm,
        label="Accept",
        effect="The text below comes into force, and is recorded with your name, its evidence and its votes.",
        done="is accepted and in force",
        tone="primary",
        template="moves/accept.html",
    ),
    Move.REQUEST_CHANGES: MovePage(
        moves.request_changes,
        ReasonForm,
        label="Return to draft",
        effect="Its owner can change it and propose it again.",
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
    """The moves that are this actor's to make now, each with what still stands in its way."""
    offers = []
    for move, page in MOVES.items():
        if not refusal(require_move, actor, artifact, move):
            obstacle = refusal(require_acceptable, actor, artifact) if move == Move.ACCEPT else None
            offers.append(Offer(move, page, obstacle.message if obstacle else ""))
    return offers
