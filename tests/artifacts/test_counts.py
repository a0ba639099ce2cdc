"""Tallies and prepared queries are shortcuts, so each must give what the plain queryset gives."""

from itertools import combinations

import pytest

from artifacts.actions.checks import report_check
from artifacts.facets import count_facets
from artifacts.filters import ArtifactFilters
from artifacts.models import Artifact, FlagChange
from artifacts.tasks import settle_flags


@pytest.fixture
def choices(team):
    team.artifact("accepted", tags=["billing", "queues"], review_by_date="2001-02-03")
    team.artifact("accepted", tags=["billing"], type="spec", by=team.member)
    team.artifact("accepted", tags=["billing"], sensitivity="sensitive", review_by_date="2001-02-03")
    team.artifact("superseded", tags=["queues"], title="Shard the ledger")
    team.artifact(title="Shard the index", tags=["billing"])
    return {
        "status": "accepted",
        "type": "adr",
        "subcortex_id": team.subcortex.id,
        "owner_id": team.owner.id,
        "tag": "billing",
        "review_due": "true",
        "health": "attention",
        "q": "orders",
    }


def test_any_one_or_two_filters_list_and_count_what_the_plain_queryset_finds(team, choices):
    def filters(data):
        return ArtifactFilters(data, actor=team.reader, within=team.workspace.id)

    for names in [*combinations(choices, 1), *combinations(choices, 2)]:
        data = {name: choices[name] for name in names}
        expected = set(filters(data).apply().values_list("id", flat=True))
        page = filters(data).page()
        assert expected, names
        assert ({row.id for row in page.rows}, page.total_count) == (expected, len(expected)), names
        for name, facet in count_facets(filters(data)).items():
            if name in choices:
                narrowed = filters(data | {name: choices[name]}).apply()
                assert facet.counts[choices[name]] == narrowed.count(), (names, name)
    assert Artifact.objects.count() > len(filters({}).page().rows)  # The sensitive one was there to be counted.


def test_flags_count_at_once_and_the_sweep_changes_no_count(team):
    def counted():
        filters = ArtifactFilters({"health": "attention"}, actor=team.reader, within=team.workspace.id)
        by_type = count_facets(filters)["type"].counts
        return filters.page().total_count, sum(by_type.values())

    ordinary, overdue = team.artifact("accepted"), team.artifact("accepted", review_by_date="2001-02-03")
    hidden = team.artifact("accepted", sensitivity="sensitive")
    for name, outcome, count in [("a", "fail", 2), ("b", "fail", 2), ("a", "pass", 2), ("b", "pass", 1)]:
        for artifact in (ordinary, overdue, hidden):
            report_check(actor=team.cleared, artifact_id=artifact.id, name=name, outcome=outcome)
        assert counted() == (count, count)
        settle_flags.apply().get()
        assert counted() == (count, count)
        assert (Artifact.objects.filter(is_flagged=True).count(), FlagChange.objects.count()) == (3 * (count - 1), 0)
