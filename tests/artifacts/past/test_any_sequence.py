from contextlib import suppress

from django.db import transaction
from django.utils import timezone
from hypothesis import HealthCheck, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from artifacts.actions import moves
from artifacts.actions.accept import accept
from artifacts.actions.edit import update_artifact
from artifacts.actions.revisions import decline_revision, suggest_revision
from artifacts.actions.supersede import reinstate, supersede
from artifacts.actions.verify import verify
from artifacts.actions.vote import vote
from artifacts.invariants import violations
from artifacts.models import Artifact
from artifacts.past.moments import AsOf
from artifacts.past.selectors import evidence_at, rewind, standing_at
from artifacts.references import Reference
from artifacts.selectors import evidence_of, with_stats
from cortex.core.errors import DomainError
from tests.team import BODY

FIELDS = ("status", "resolution", "version", "has_pending_revision", "acceptance_id", "accepted_version_id")
FIELDS += ("verification_id", "superseded_by_id", "predecessor_ids")
PLAIN = [accept, decline_revision, reinstate, moves.propose, moves.request_changes, moves.reject, moves.deprecate]


def picture(actor, rows, evidence):
    return {
        row.id: [*(getattr(row, name) for name in FIELDS), [item.link.id for item in evidence(actor, row)]]
        for row in rows
    }


class Canon(RuleBasedStateMachine):
    def __init__(self, team, people):
        super().__init__()
        self.team, self.people, self.seen, self.savepoint = team, people, [], transaction.savepoint()

    @initialize()
    def start(self):
        self.ids = [self.team.artifact(state).id for state in ("draft", "revised", "accepted")]
        self.ids.append(self.team.artifact("proposed", supersedes_id=self.ids[1]).id)

    @rule(random=st.randoms(use_true_random=True))
    def act(self, random):
        word = random.randrange(3)
        text, url = f"{BODY}\nTake {word}.\n", f"https://example.com/{word}"
        choices = [
            *((action, {}) for action in PLAIN),
            (update_artifact, {"body_md": text, "evidence_links": [Reference("url", url)]}),
            (suggest_revision, {"body_md": text}),
            (supersede, {"successor_id": random.choice(self.ids)}),
            (verify, {"status": "incorrect", "evidence_link": url}),
            (vote, {"value": word - 1}),
        ]
        for action, values in random.sample(choices, 4):
            with suppress(DomainError):
                action(actor=random.choice(self.people), artifact_id=random.choice(self.ids), **values)
        rows = with_stats(Artifact.objects.all(), self.team.admin)
        self.seen.append((timezone.now(), picture(self.team.admin, rows, evidence_of)))

    def teardown(self):
        try:
            assert list(violations()) == []
            for moment, expected in self.seen:
                rows = standing_at(self.team.admin, AsOf(moment.date(), moment.timetz()))
                assert picture(self.team.admin, rewind(list(rows)), evidence_at) == expected
        finally:
            transaction.savepoint_rollback(self.savepoint)


def test_any_sequence_of_actions_keeps_the_invariants_and_can_be_read_back(team):
    people = [team.admin, team.steward, team.owner, team.member]
    quick = settings(
        max_examples=5, stateful_step_count=15, deadline=None, database=None, suppress_health_check=list(HealthCheck)
    )
    run_state_machine_as_test(seed(4)(lambda: Canon(team, people)), settings=quick)
