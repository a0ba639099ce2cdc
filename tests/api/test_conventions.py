import re
from datetime import timedelta

import pytest
import time_machine
from django.db import OperationalError
from django.utils import timezone

from cortex.accounts.actions.api_keys import create_api_key, revoke_api_key
from tests.api.client import Api

TIMESTAMP = r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z"


def test_a_success_carries_its_request_id_and_time(team, api):
    answer = api(team.reader).get("/me")
    assert re.fullmatch(r"req_[0-9A-Z]{26}", answer.body["meta"]["request_id"])
    assert answer.headers["X-Request-Id"] == answer.body["meta"]["request_id"]
    assert re.fullmatch(TIMESTAMP, answer.body["meta"]["timestamp"])


def test_a_trailing_slash_makes_no_difference(team, api, new_artifact):
    assert api(team.member).post("/artifacts/", new_artifact).status == 201


@pytest.mark.parametrize("path", ["", "/", "/nothing", "/artifacts/a%00b", "/artifacts/x/y/z", "/artifacts/ä"])
@pytest.mark.parametrize("method", ["GET", "POST"])
def test_an_unknown_route_gets_the_envelope(db, method, path):
    answer = Api().send(method, path)
    assert answer.refusal == (404, "RESOURCE_NOT_FOUND")
    assert set(answer.body["error"]) == {"code", "message", "details", "request_id", "timestamp"}


@pytest.mark.parametrize("path", ["/artifacts", "/docs"])
@pytest.mark.parametrize("method", ["PUT", "OPTIONS"])
def test_an_unknown_method_gets_the_envelope(team, api, method, path):
    assert api(team.admin).send(method, path).refusal == (405, "METHOD_NOT_ALLOWED")


def test_an_unknown_host_gets_the_envelope(db):
    assert Api().send("GET", "/me", headers={"Host": "other.example"}).refusal == (400, "VALIDATION_ERROR")


def test_the_answer_is_json_whatever_is_accepted(team, api):
    assert api(team.reader).send("GET", "/me", headers={"Accept": "text/html"}).data["handle"] == "reader"


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("", "AUTH_MISSING_TOKEN"),
        ("Bearer", "AUTH_MISSING_TOKEN"),
        ("Bearer ctx_guess", "AUTH_INVALID_TOKEN"),
        ("Bearer é", "AUTH_INVALID_TOKEN"),
        ("Basic YTpi", "AUTH_INVALID_TOKEN"),
    ],
)
def test_a_request_needs_a_known_key(db, header, code):
    answer = Api().send("GET", "/artifacts", headers={"Authorization": header})
    assert answer.refusal == (401, code)
    assert answer.headers["WWW-Authenticate"] == "Bearer"


def test_a_session_cookie_is_no_key(team, client):
    client.force_login(team.admin.principal)
    assert client.get("/api/v2/me").status_code == 401


def test_a_key_ends_by_expiry_or_revocation(team):
    key, secret = create_api_key(actor=team.reader, name="CI", expires_at=timezone.now() + timedelta(hours=1))
    assert Api(secret).get("/me").status == 200
    with time_machine.travel(timezone.now() + timedelta(hours=2)):
        assert Api(secret).get("/me").refusal == (401, "AUTH_EXPIRED_TOKEN")
    revoke_api_key(actor=team.reader, key_id=key.id)
    assert Api(secret).get("/me").refusal == (401, "AUTH_REVOKED_TOKEN")


def test_each_tier_has_its_rate_and_a_new_minute_resets_it(team, api, settings):
    settings.RATE_LIMITS = (2, 3, 4, 5, 6)
    reader = api(team.reader)
    with time_machine.travel(1_900_000_000, tick=False) as clock:
        assert [reader.get("/me").headers["X-RateLimit-Remaining"] for _ in range(2)] == ["1", "0"]
        clock.shift(20)
        refused = reader.get("/me")
        assert refused.refusal == (429, "RATE_LIMIT_EXCEEDED")
        assert (refused.headers["Retry-After"], refused.headers["X-RateLimit-Reset"]) == ("40", "1900000060")
        assert api(team.reader).get("/me").status == 429, "a second key shares the allowance"
        assert api(team.steward).get("/me").headers["X-RateLimit-Limit"] == "5"
        clock.shift(40)
        assert reader.get("/me").status == 200


@pytest.mark.parametrize(
    ("error", "refusal"),
    [
        (RuntimeError("secret"), (500, "SERVER_INTERNAL_ERROR")),
        (OperationalError("secret"), (503, "SERVER_UNAVAILABLE")),
    ],
)
def test_a_failure_of_ours_gets_the_envelope_without_its_cause(team, api, monkeypatch, error, refusal):
    def fail(actor):
        raise error

    monkeypatch.setattr("cortex.api.shapes.accounts.me", fail)
    answer = api(team.reader).get("/me")
    assert answer.refusal == refusal
    assert "secret" not in answer.text


@pytest.mark.parametrize("path", ["/healthz", "/readyz"])
def test_the_probes_need_no_key(db, client, path):
    assert client.get(path).json() == {"status": "ok"}
