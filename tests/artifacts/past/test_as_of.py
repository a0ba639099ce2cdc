from datetime import date, datetime, timedelta

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from artifacts.actions.accept import accept
from artifacts.actions.edit import update_artifact
from artifacts.actions.imports import imported_text
from artifacts.past.moments import AsOf
from artifacts.steps.provenance import Origin
from cortex.accounts.models import Membership, Tier, Workspace
from tests.api.client import Api
from tests.artifacts.importing import import_artifact


@pytest.mark.parametrize(
    ("text", "zone", "instant"),
    [
        ("2025-03-08", "America/New_York", "2025-03-09T04:59:59.999999Z"),
        ("2025-03-09", "America/New_York", "2025-03-10T03:59:59.999999Z"),
        ("2025-04-05", "America/Santiago", "2025-04-06T03:59:59.999999Z"),
        ("2025-01-01", "Pacific/Auckland", "2025-01-01T10:59:59.999999Z"),
        ("2025-01-01T09:30:00.123 02:00", "Asia/Tokyo", "2025-01-01T07:30:00.123999Z"),
    ],
)
def test_a_date_ends_on_the_workspaces_clock(text, zone, instant):
    assert AsOf.parse(text).instant(zone) == datetime.fromisoformat(instant)


def test_the_api_and_pages_show_the_text_in_force_then(team, client):
    old, api = team.artifact("revised"), Api.of(team, team.reader)
    then = api.get(f"/artifacts/{old.id}").data["updated_at"]
    accept(actor=team.steward, artifact_id=old.id)
    new = team.artifact("proposed", supersedes_id=old.id)
    swap = accept(actor=team.steward, artifact_id=new.id).acceptance.accepted_at.isoformat()

    stood = api.get(f"/artifacts/{old.id}", as_of=then).data
    assert (stood["status"], stood["version"], stood["latest_version"]) == ("accepted", 1, 2)
    assert api.get("/artifacts", as_of=then, status="accepted", has_pending_revision="true").ids == [old.id]
    assert api.get("/artifacts", as_of=swap, status="accepted", sort="title").ids == [new.id]
    cursor = api.get("/artifacts", as_of=swap, limit=1).body["pagination"]["cursor"]
    assert api.get("/artifacts", as_of=swap, cursor=cursor).ids == [old.id]
    assert api.get(f"/artifacts/{new.id}", as_of=then).status == 404
    assert api.get("/artifacts", as_of="2025-02-30").bad_fields == ["as_of"]
    changes = api.get(f"/workspaces/{team.workspace.id}/changes", since=then).data
    assert [change["kind"] for change in changes] == ["superseded", "came_into_force", "revised"]

    client.force_login(team.reader.principal)
    page = client.get(f"/artifacts/{old.id}", {"as_of": then}).text
    assert "looking at the past" in page
    assert "Retry three times" not in page
    assert f"{old.id}?as_of=" in client.get("/w/acme/artifacts", {"as_of": then}).text
    assert "Compare versions 1 and 2" in client.get("/w/acme/changes").text


def test_an_imported_record_stands_at_its_date_with_its_evidence(team):
    id = import_artifact(
        actor=team.steward,
        id="artifact_" + "0" * 26,
        subcortex=team.subcortex,
        origin=Origin("1.md", "0" * 64, "accepted"),
        text=imported_text("Use a queue", "We will."),
        status="accepted",
        owner_id=team.owner.id,
        decided_on=date(2020, 5, 4),
    ).id
    api = Api.of(team, team.reader)
    assert len(api.get(f"/artifacts/{id}", as_of="2020-05-04").data["evidence_links"]) == 1
    assert api.get("/artifacts", as_of="2020-05-03").ids == []


def test_the_past_is_read_under_todays_permissions(team, client):
    artifact = team.artifact("accepted", by=team.cleared)
    then = timezone.now().isoformat()
    update_artifact(actor=team.cleared, artifact_id=artifact.id, sensitivity="sensitive")
    for actor, status in [(team.cleared, 200), (team.member, 403), (team.outsider, 404)]:
        api, may_read = Api.of(team, actor), status == 200
        assert api.get(f"/artifacts/{artifact.id}").status == status
        assert api.get(f"/artifacts/{artifact.id}", as_of=then).status == status
        assert api.get("/artifacts", as_of=then).ids == [artifact.id] * may_read
        assert (artifact.id in str(api.get(f"/workspaces/{team.workspace.id}/changes").body)) == may_read
        client.force_login(actor.principal)
        assert client.get(artifact.get_absolute_url(), {"as_of": then}).status_code == status
        for path in ("/w/acme/artifacts", "/w/acme/changes"):
            assert (artifact.title in client.get(path, {"as_of": then}).text) == may_read


@pytest.mark.parametrize("sort", ["-updated_at", "updated_at"])
def test_a_walk_through_history_pages_like_a_look_at_every_match(team, monkeypatch, sort):
    artifacts = [team.artifact(state) for state in ("draft", "revised", "superseded", "draft", "proposed") * 2]
    for artifact in (artifacts[8], artifacts[0], artifacts[4]):  # The last change is a version, with no move.
        update_artifact(actor=team.owner, artifact_id=artifact.id, summary_md="Edited.")
    team.artifact("accepted")
    api, then = Api.of(team, team.reader), timezone.now().isoformat()
    expected = api.get("/artifacts", as_of=then, sort=sort).ids
    newest = expected[::-1] if sort == "updated_at" else expected
    assert (len(newest), newest[1:4]) == (13, [artifacts[index].id for index in (4, 0, 8)])
    update_artifact(actor=team.owner, artifact_id=artifacts[3].id, summary_md="Edited too late.")
    accept(actor=team.steward, artifact_id=artifacts[9].id)
    assert api.get("/artifacts", as_of=then, sort=sort).ids == expected

    monkeypatch.setattr("artifacts.past.filters.FEW", 0)
    for limit in (1, 3, 25):
        walked, cursor = [], ""
        while cursor is not None:
            page = api.get("/artifacts", as_of=then, sort=sort, limit=limit, **({"cursor": cursor} if cursor else {}))
            walked, cursor = walked + page.ids, page.body["pagination"]["cursor"]
        assert walked == expected


def test_one_list_ends_the_day_on_each_workspaces_clock(team):
    east, west = team, team.other_team
    for each, zone in ((east, "Pacific/Auckland"), (west, "America/Santiago")):
        Workspace.objects.filter(id=each.workspace.id).update(time_zone=zone)
    Membership.objects.create(workspace=west.workspace, principal=team.reader.principal, tier=Tier.READER)
    with time_machine.travel("2025-01-01T18:00Z"):
        _, in_the_west = east.artifact(), west.artifact()
    api = Api.of(team, team.reader)
    assert api.get("/artifacts", as_of="2025-01-01").ids == [in_the_west.id]
    assert len(api.get("/artifacts", as_of="2025-01-02").ids) == 2


def test_a_longer_past_takes_no_more_queries(team, client):
    api, tomorrow = Api.of(team, team.reader), (timezone.now() + timedelta(1)).date().isoformat()
    client.force_login(team.reader.principal)

    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert api.get("/artifacts", as_of=tomorrow).ids
            for page in ("artifacts", "changes"):
                assert "Stream orders" in client.get(f"/w/acme/{page}", {"as_of": tomorrow}).text
        return len(captured)

    team.artifact("superseded")
    queries()  # The first use of a key is noted.
    few = queries()
    for state in ("superseded", "revised", "deprecated", "draft"):
        team.artifact(state)
    assert queries() == few > 0
