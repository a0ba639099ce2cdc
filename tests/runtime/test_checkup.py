"""Each thing that `cortex doctor` checks, made to fail. Its repairs are in tests/assets/test_repair.py."""

import socket

import pytest
from click.testing import CliRunner
from django.db import connection

from cortex.cli.main import main
from cortex.core.history import erasing_history
from tests.assets.files import CSV, upload
from tests.assets.upkeep import path_of


@pytest.fixture(autouse=True)
def own_storage(db, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"


def problems(section):
    """The doctor must fail, and in this section alone."""
    result = CliRunner().invoke(main, ["doctor"], catch_exceptions=False)
    lines = result.stdout.splitlines()
    assert (result.exit_code, [line for line in lines if "PROBLEMS" in line]) == (1, [f"{section}: PROBLEMS"]), lines
    return [line.removeprefix("  ! ") for line in lines if line.startswith("  ! ")]


def tamper(sql):
    connection.check_constraints()
    with erasing_history(), connection.cursor() as cursor:
        cursor.execute(sql)


def test_a_setting_that_django_refuses(settings):
    settings.CSRF_TRUSTED_ORIGINS = ["no-scheme.example.com"]
    (problem,) = problems("Configuration")
    assert "CSRF_TRUSTED_ORIGINS" in problem


def test_a_redis_that_does_not_answer(settings):
    with socket.socket() as dead_end:
        dead_end.bind(("127.0.0.1", 0))
        settings.REDIS_URL = f"redis://127.0.0.1:{dead_end.getsockname()[1]}/0"
        (problem,) = problems("Configuration")
    assert problem.startswith("REDIS_URL doesn't answer")


@pytest.mark.parametrize(
    ("sql", "expected"),
    [
        ("DELETE FROM django_migrations WHERE app = 'events'", "events.0001_initial is not applied"),
        (
            "INSERT INTO django_migrations (app, name, applied) VALUES ('events', '9999_later', now())",
            "events.9999_later is from a newer Cortex",
        ),
        ("ALTER TABLE artifacts_version DISABLE TRIGGER USER", "on artifacts_version is missing or disabled"),
    ],
)
def test_a_schema_that_is_not_this_versions(sql, expected):
    tamper(sql)
    assert {expected in problem for problem in problems("Schema")} == {True}


@pytest.mark.parametrize(
    ("sql", "expected"),
    [
        ("UPDATE artifacts_version SET body_md = 'Changed'", "a version doesn't match its hash"),
        ("UPDATE artifacts_artifact SET vote_score = 1", "its scores don't match its votes"),
    ],
)
def test_a_changed_version_or_a_broken_invariant(team, sql, expected):
    artifact = team.artifact()
    tamper(sql)
    assert problems("Canon") == [f"{artifact.id}: {expected}."]


def test_a_file_whose_bytes_changed_and_whose_length_did_not(team):
    asset = upload(team)
    path_of(asset).write_bytes(CSV.upper())
    (problem,) = problems("Files")
    assert problem.startswith(f"{asset.id} is quarantined")
