"""schemathesis sends each operation valid and invalid requests, in this process, and checks every answer.

`CORTEX_TEST_FUZZ_EXAMPLES=50 pytest tests/contract/test_fuzz.py` is a longer run, and `--hypothesis-seed` another one.
"""

import json
import os
import socket
from contextlib import contextmanager

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, connection
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from tests.contract.files import Contract
from tests.routes.api_rules import API_RULES
from tests.routes.rules import ALLOWED
from tests.routes.stage import Stage, rolled_back

EXAMPLES = int(os.environ.get("CORTEX_TEST_FUZZ_EXAMPLES", 3))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
# The access rules know an object in the right state for each operation, and who may act on it.
RULES = {(rule.method, rule.route.replace("<", "{").replace(">", "}")): rule for rule in API_RULES}

schemathesis.serializer.alias("application/offset+octet-stream", "application/octet-stream")


@pytest.fixture
def stage(team, monkeypatch):
    # No job runs here, so a generated webhook is never delivered to. This stops anything else that would try.
    monkeypatch.setattr(socket, "getaddrinfo", lambda host, *_, **__: pytest.fail(f"A request looked up {host!r}."))
    stage = Stage(team)
    connection.check_constraints()
    with connection_kept_open():
        yield stage


@contextmanager
def connection_kept_open():
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def with_real_values(generated, real, draw):
    """Random IDs name nothing, so each field that has a real value gets it two times in three."""
    if isinstance(generated, list):
        return [with_real_values(each, real, draw) for each in generated]
    if not isinstance(generated, dict):
        return generated
    return {
        name: real[name] if name in real and draw(st.integers(0, 2)) < 2 else with_real_values(value, real, draw)
        for name, value in generated.items()
    }


def fuzz(operation, stage, keys, chosen_seed):
    """The statuses that the operation answered with."""
    rule = RULES[operation.method.upper(), operation.path]
    headers = stage.fill(rule.headers) | keys["T4" if rule.who["T4"] == ALLOWED else "owner"]
    valid = stage.fill(rule.body) if isinstance(rule.body, dict) else {}
    real = {name: value for name, value in stage.values.items() if name.endswith("_id")} | valid
    path = stage.parameters(rule)
    modes = [GenerationMode.POSITIVE, GenerationMode.NEGATIVE]
    statuses = set()

    @seed(chosen_seed)
    @settings(
        max_examples=EXAMPLES,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(st.one_of([operation.as_strategy(mode) for mode in modes]), st.data())
    def send(case, data):
        case.path_parameters = path
        case.body, case.query = (with_real_values(part, real, data.draw) for part in (case.body, case.query))
        if case.media_type == "application/json" and isinstance(case.body, dict) and not data.draw(st.booleans()):
            case.body = valid | case.body  # A schema can't say "at least one of these".
        with rolled_back():
            response = case.call(headers=headers)
            connection.check_constraints()  # As a commit would.
        statuses.add(response.status_code)
        case.validate_response(response, checks=CHECKS)

    send()
    return statuses


def test_no_request_gets_a_server_error_or_an_answer_outside_the_schema(stage, pytestconfig):
    # Another test keeps the committed schema current, and reading it is seconds quicker than making it.
    schema = schemathesis.openapi.from_dict(json.loads(Contract().committed.read_text()))
    schema.app = WSGIHandler()
    schema.config.generation.update(with_security_parameters=False)  # Or many requests only leave out the key.
    keys = {name: {"Authorization": f"Bearer {stage.team.key(stage.callers[name])}"} for name in ("T4", "owner")}
    operations = [result.ok() for result in schema.get_all_operations()]
    first_seed = int(pytestconfig.getoption("hypothesis_seed") or 0) * len(operations)
    statuses, failures = {}, []
    for number, operation in enumerate(operations):
        try:
            statuses[operation.label] = fuzz(operation, stage, keys, first_seed + number)
        except (Exception, BaseExceptionGroup) as failure:
            failure.add_note(operation.label)
            failures.append(failure)
    if failures:
        raise BaseExceptionGroup("Some operations failed.", failures)
    never_done = {label: seen for label, seen in statuses.items() if min(seen) >= 300}
    assert len(never_done) < len(operations) / 10, never_done
    assert sum(400 in seen for seen in statuses.values()) > len(operations) / 4
