"""Every method of every route, as every kind of caller, against `api_rules.py` and `page_rules.py`."""

from dataclasses import replace

import pytest

from tests.routes.api_rules import API_RULES
from tests.routes.caller import Caller
from tests.routes.page_rules import PAGE_RULES
from tests.routes.rules import ALLOWED, MISSING
from tests.routes.stage import WORD
from tests.routes.walk import routes

pytestmark = pytest.mark.django_db

RULES = API_RULES + PAGE_RULES
METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")


@pytest.fixture(scope="module")
def caller(stage):
    return Caller(stage)


def test_every_route_has_a_stated_expectation():
    assert {rule.route for rule in RULES} == set(routes())


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.request)
def test_each_caller_gets_what_the_rule_says(caller, rule):
    wrong = {}
    for name, expected in rule.expectations.items():
        outcome, text, changed = caller.visit(rule, name)
        if not expected.startswith(outcome):
            wrong[name] = f"{outcome}, not {expected}"
        elif outcome != ALLOWED and changed:
            wrong[name] = f"was refused, yet {changed} changed"
        elif name in ("anonymous", "outsider", "uncleared") and WORD in text.lower():
            wrong[name] = "was shown sensitive text"
    assert wrong == {}


def test_a_method_without_a_stated_expectation_is_not_served(caller):
    stated = {rule.request for rule in RULES}
    stated |= {f"HEAD {rule.route}" for rule in RULES if rule.method == "GET"}  # It runs the same view.
    served = {}
    for route, rule in {rule.route: rule for rule in RULES}.items():
        for request in {f"{method} {route}" for method in METHODS} - stated:
            outcome = caller.visit(replace(rule, request=request, body={}), "T4").outcome
            if not outcome.startswith("405") and (route, outcome[:3]) != ("/api/v2/no-such-route", MISSING[:3]):
                served[request] = outcome
    assert served == {}


def test_the_walk_notices_an_insert_an_update_and_the_sensitive_word(caller):
    rules = {rule.request: rule for rule in RULES}
    assert "accounts_subcortex" in caller.visit(rules["POST /api/v2/subcortexes"], "T4").changed
    assert "accounts_principal" in caller.visit(rules["POST /settings/profile"], "T0").changed
    assert WORD in caller.visit(rules["GET /artifacts/<artifact_id>"], "T0").text
