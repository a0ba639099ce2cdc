from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from artifacts.models import Artifact
from cortex.api.models import StoredResponse
from cortex.api.tasks import forget_old_responses
from tests.concurrency import race

KEY = {"Idempotency-Key": "run-17"}


def test_the_same_request_again_gets_the_first_response(team, api, new_artifact):
    first = api(team.member).post("/artifacts", new_artifact, headers=KEY)
    again = api(team.member).post("/artifacts/", dict(reversed(new_artifact.items())), headers=KEY)
    assert (again.status, again.text, again.headers["ETag"]) == (201, first.text, '"1"')
    assert again.headers["X-Idempotency-Replayed"] == "true"
    assert "X-Idempotency-Replayed" not in first.headers
    assert Artifact.objects.count() == 1


def test_another_request_under_the_same_key_is_refused(team, api, new_artifact):
    member = api(team.member)
    id = member.post("/artifacts", new_artifact, headers=KEY).data["id"]
    conflict = (409, "IDEMPOTENCY_CONFLICT")
    assert member.post("/artifacts", {**new_artifact, "tags": ["x"]}, headers=KEY).refusal == conflict
    assert member.post(f"/artifacts/{id}/propose", headers=KEY).refusal == conflict


def test_a_key_belongs_to_its_principal(team, api, new_artifact):
    for actor in (team.member, team.owner):
        assert api(actor).post("/artifacts", new_artifact, headers=KEY).data["created_by_id"] == actor.id


def test_a_refusal_leaves_the_key_free(team, api, new_artifact):
    assert api(team.member).post("/artifacts", {}, headers=KEY).status == 400
    assert api(team.member).post("/artifacts", new_artifact, headers=KEY).status == 201


def test_a_key_is_kept_for_24_hours(team, api, new_artifact):
    member = api(team.member)
    first = member.post("/artifacts", new_artifact, headers=KEY).data["id"]
    with time_machine.travel(timezone.now() + timedelta(hours=23)) as clock:
        assert forget_old_responses() == 0
        assert member.post("/artifacts", new_artifact, headers=KEY).data["id"] == first
        clock.shift(timedelta(hours=2))
        assert member.post("/artifacts", new_artifact, headers=KEY).data["id"] != first
        clock.shift(timedelta(hours=25))
        assert forget_old_responses() == 1


def test_a_deletion_is_replayed(team, api):
    path = f"/artifacts/{team.artifact().id}"
    assert [api(team.owner).delete(path, headers=KEY).status for _ in range(2)] == [204, 204]


def test_a_new_api_key_is_not_stored_with_its_response(team, api):
    secret = api(team.member).post("/auth/api-keys", headers=KEY).data["key"]
    assert secret not in StoredResponse.objects.get().body
    assert api(team.member).post("/auth/api-keys", headers=KEY).data["key"] is None


@pytest.mark.django_db(transaction=True)
def test_twins_that_arrive_at_once_write_once(team, api, new_artifact):
    member = api(team.member)
    answers = race(*[lambda: member.post("/artifacts", new_artifact, headers=KEY)] * 4)
    assert {answer.data["id"] for answer in answers} == {Artifact.objects.get().id}
    assert sum("X-Idempotency-Replayed" in answer.headers for answer in answers) == 3
