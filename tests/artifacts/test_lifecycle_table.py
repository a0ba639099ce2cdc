"""Every move, from every state, by every kind of person."""

import pytest
from django.db import transaction

from artifacts.actions import moves
from artifacts.actions.accept import accept
from artifacts.actions.revisions import decline_revision, suggest_revision
from artifacts.actions.supersede import reinstate, supersede
from artifacts.models import Artifact
from cortex.core.errors import DomainError

# `member` wrote the pending revision, `cleared` is a T2 with no tie to the artifact, and `agent` is a T4.
PEOPLE = ["reader", "contributor", "cleared", "member", "owner", "steward", "admin", "agent", "outsider"]
STATES = ["draft", "proposed", "accepted", "revised", "superseded", "deprecated"]
T3 = {"steward", "admin"}
T2 = {"cleared", "member", "owner", "agent"} | T3

# move: {from: (to, who)}
TABLE = {
    "propose": {"draft": ("proposed", {"owner", "admin", "agent"})},
    "request-changes": {"proposed": ("draft", T3 | {"owner"})},
    "accept": {"proposed": ("accepted", T3), "revised": ("accepted", T3)},
    "reject": {"proposed": ("deprecated", T3)},
    "deprecate": {"accepted": ("deprecated", T3), "revised": ("deprecated", T3), "draft": ("deprecated", {"owner"})},
    "supersede": dict.fromkeys(["proposed", "accepted", "revised", "deprecated"], ("superseded", T3)),
    "revise": {"accepted": ("revised", T2), "revised": ("revised", T2)},
    "decline-revision": {"revised": ("accepted", T3 | {"member"})},
    "reinstate": {"superseded": ("accepted", T3), "deprecated": ("accepted", T3)},
    "review": {"accepted": ("accepted", T3 | {"owner"}), "revised": ("revised", T3 | {"owner"})},
}


def expected(move, state, person):
    """The state that results, or the code of the refusal."""
    if person == "outsider":
        return "RESOURCE_NOT_FOUND"
    if state in TABLE[move]:
        target, who = TABLE[move][state]
        if person in who:
            return target
    else:
        who = set().union(*(who for _, who in TABLE[move].values()))
        if move == "decline-revision":
            who = T3 | {"owner"}  # With no revision, the latest version's author is the owner.
        if person in who:
            is_closed = state == "superseded" and move in ("supersede", "revise")
            return "BIZ_ARTIFACT_SUPERSEDED" if is_closed else "CONFLICT_STATE_TRANSITION"
    a_higher_tier_would_do = person != "agent" and "steward" in who
    return "AUTHZ_TRUST_TIER_REQUIRED" if a_higher_tier_would_do else "AUTHZ_FORBIDDEN"


def attempt(action, artifact, **arguments):
    with transaction.atomic():
        try:
            action(artifact_id=artifact.id, **arguments)
        except DomainError as error:
            return error.code.value
        after = Artifact.objects.get(id=artifact.id)
        transaction.set_rollback(True)
    return "revised" if after.has_pending_revision else after.status


@pytest.mark.parametrize("state", STATES)
def test_each_move_is_open_to_exactly_the_people_and_states_in_the_table(team, state):
    artifact, successor = team.artifact(state), team.artifact("accepted")
    people = {name: getattr(team, name) for name in PEOPLE}
    actions = {
        "propose": (moves.propose, {}),
        "request-changes": (moves.request_changes, {"reason": "Say more."}),
        "accept": (accept, {}),
        "reject": (moves.reject, {"reason": "Too costly."}),
        "deprecate": (moves.deprecate, {"reason": "Unused."}),
        "supersede": (supersede, {"successor_id": successor.id}),
        "revise": (suggest_revision, {"title": "Queue orders, then bill them"}),
        "decline-revision": (decline_revision, {"reason": "Not now."}),
        "reinstate": (reinstate, {"reason": "A mistake."}),
        "review": (moves.review, {}),
    }

    found = {
        (move, name): attempt(action, artifact, actor=actor, **arguments)
        for move, (action, arguments) in actions.items()
        for name, actor in people.items()
    }

    assert found == {(move, name): expected(move, state, name) for move in TABLE for name in PEOPLE}
