import json
import logging
import os
import re
import subprocess
import sys

import pytest
from celery import shared_task
from prometheus_client.parser import text_string_to_metric_families

from cortex.accounts.actions.setup import create_first_admin, issue_setup_token, require_setup_token
from cortex.core.errors import DomainError
from cortex.runtime.logs import JsonFormatter
from tests.runtime.server import cortex, running_server

TOKEN = "sample-metrics-token"
PRODUCTION = {
    "CORTEX_BASE_URL": "https://cortex.example.com",
    "CORTEX_SECRET_KEY": "0123456789abcdef" * 4,
    "CORTEX_PROXY_COUNT": "1",
    "CORTEX_METRICS_TOKEN": TOKEN,
    "CORTEX_LOG_FORMAT": "json",
    "CORTEX_LOG_LEVEL": "INFO",
}


def test_a_production_server_is_secure_logged_and_measured(new_home):
    proxied = {"X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.1, 192.0.2.7"}
    with running_server(new_home(), "--workers", 2, "--no-jobs", **PRODUCTION) as server:
        check = cortex(server.home, "manage", "check", "--deploy", "--fail-level", "WARNING", **PRODUCTION)
        assert check.returncode == 0, check.stderr
        assert server.get("/sign-in").headers["Location"] == "https://cortex.example.com/sign-in"
        assert [server.get("/readyz").status_code for _ in range(20)] == [200] * 20

        secret = re.search(r"one-time link: \S+/setup/(\S+)", server.output)[1]
        page = server.get(f"/setup/{secret}?q=private", headers=proxied)
        assert page.headers["Strict-Transport-Security"] == "max-age=31536000"
        (line,) = [json.loads(line) for line in server.output.splitlines() if page.headers["X-Request-Id"] in line]
        assert (line["path"], line["status"], line["client"]) == ("/setup/<secret:token>", 200, "192.0.2.7")
        assert server.output.count(secret) == 1
        assert "q=private" not in server.output

        assert server.get("/metrics").status_code == 401
        assert server.get("/metrics", headers={"Authorization": "Bearer another"}).status_code == 401
        scraped = server.get("/metrics", headers={"Authorization": f"Bearer {TOKEN}"}).text
    values = {
        (sample.name, *sorted(sample.labels.values())): sample.value
        for family in text_string_to_metric_families(scraped)
        for sample in family.samples
    }
    assert values["cortex_requests_total", "/readyz", "200", "GET"] == 20
    assert values["cortex_request_seconds_count", "/readyz"] == 20
    assert values["cortex_artifacts", "accepted"] == values["cortex_queue_backlog", "events"] == 0
    assert values["cortex_database_up",] == 1


def test_metrics_are_off_without_a_token(client, db):
    assert client.get("/metrics", headers={"Authorization": "Bearer "}).status_code == 404


def test_an_error_line_has_the_request_id_and_no_secret(client, db, caplog):
    caplog.set_level(logging.WARNING, "django.request")
    caplog.handler.setFormatter(JsonFormatter())
    response = client.get("/setup/" + "s" * 43)
    line = json.loads(caplog.text)
    assert (line["request_id"], line["message"]) == (response["X-Request-Id"], "Not Found: /setup/<secret:token>")


def test_a_jobs_line_names_its_task(caplog):
    @shared_task(name="sample")
    def sample():
        logging.getLogger("cortex").warning("Two\nlines")

    caplog.handler.setFormatter(JsonFormatter())
    sample()
    line = json.loads(caplog.text)
    assert (line["task"], line["message"]) == ("sample", "Two\nlines")


def test_every_servers_setup_link_works_until_one_is_used(db):
    first, second = issue_setup_token(keep_earlier=True), issue_setup_token(keep_earlier=True)
    create_first_admin(token=first, handle="ada", password="a long sample phrase", workspace_name="Team")
    with pytest.raises(DomainError):
        require_setup_token(second)


@pytest.mark.parametrize(("level", "expected"), [("DEBUG", "DEBUG"), ("INFO", "WARNING"), ("ERROR", "ERROR")])
def test_routine_sweeps_are_logged_only_when_debugging(tmp_path, level, expected):
    script = (
        "import logging.config, cortex.settings\n"
        "logging.config.dictConfig(cortex.settings.LOGGING)\n"
        "for name in 'beat', 'worker.strategy', 'app.trace':\n"
        "    print(logging.getLevelName(logging.getLogger(f'celery.{name}').getEffectiveLevel()))"
    )
    environment = {**os.environ, "CORTEX_HOME": str(tmp_path), "CORTEX_LOG_LEVEL": level}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert printed.split() == [expected] * 3
