"""One server for the client's and the gateway's tests, and one process beside it that reaches its database."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from pkgutil import resolve_name

import pytest

from tests.runtime.server import CORTEX, running_server

RATES = {"CORTEX_RATE_LIMITS": "9999,4,9999,9999,9999"}  # A test that wants to meet the limit uses a contributor.


def answer_calls():
    for line in sys.stdin:
        name, arguments = json.loads(line)
        print(json.dumps(resolve_name(name)(*arguments)), flush=True)


@contextmanager
def running_backstage(home):
    """Gives `call(function, *arguments)`, which runs it in that data folder. A command for each would take seconds."""
    environment = {**os.environ, "CORTEX_HOME": str(home), "PYTHONPATH": str(Path(__file__).parents[2])}
    script = f"from {__name__} import answer_calls; answer_calls()"
    command = [CORTEX, "manage", "shell", "--no-imports", "--command", script]
    with subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as shell:

        def call(function, *arguments):
            print(json.dumps([f"{function.__module__}:{function.__name__}", arguments]), file=shell.stdin, flush=True)
            return json.loads(shell.stdout.readline())

        yield call


@pytest.fixture(scope="session")
def shared_server(new_home):
    with running_server(new_home(), "--no-jobs", **RATES) as server:
        yield server


@pytest.fixture(scope="session")
def backstage(shared_server):
    with running_backstage(shared_server.home) as call:
        yield call
