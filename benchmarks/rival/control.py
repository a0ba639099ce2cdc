"""Installing, filling and serving django-wiki. The other modules here run in its environment, not in Cortex's."""

import json
import os
import secrets
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from random import Random

from benchmarks.client import Call, Client
from benchmarks.installation import ROOT, Installation
from benchmarks.scenarios import Scenario
from benchmarks.servers import WORKERS, running
from cortex.runtime.postgres import EmbeddedPostgres
from cortex.runtime.web import THREADS_PER_WORKER

MAX_SIZE = 10_000
REQUIREMENTS = Path(__file__).with_name("requirements.txt")
SIGN_IN = "/_accounts/login/"


@contextmanager
def serving(installation: Installation, port: int) -> Iterator[list[Scenario]]:
    """Gives its scenarios. The installation's database must be running."""
    programs, sample = _install(installation.data / "wiki-environment"), installation.sample
    environment = os.environ | {
        "PYTHONPATH": str(ROOT),
        "DJANGO_SETTINGS_MODULE": "benchmarks.rival.settings",
        "WIKI_CORTEX_DATABASE": json.dumps(EmbeddedPostgres(installation.home).django_settings()),
        "WIKI_PASSWORD": sample.password,
        "WIKI_SECRET_KEY": secrets.token_urlsafe(48),
    }
    fill = [programs / "python", "-m", "benchmarks.rival.fill"]
    paths = subprocess.check_output(fill, env=environment, text=True).split()
    command = [programs / "granian", "--interface=wsgi", "--http=1", "--no-ws", "--log-level=warning", f"--port={port}"]
    command += [f"--workers={WORKERS}", f"--blocking-threads={THREADS_PER_WORKER}", "benchmarks.rival.wsgi:application"]
    with running(command, environment, port, SIGN_IN) as server:
        client, pick = Client(server.url), Random().choice
        client.sign_in(SIGN_IN, username="visitor", password=sample.password)

        def search(words: list[str]) -> Call:
            return Call("/_search/", {"q": pick(words)}, shows="/artifact_")

        yield [
            Scenario("wiki-page", client, lambda: Call(pick(paths), shows="We call it")),
            Scenario("wiki-search-rare", client, lambda: search(sample.rare_words), one_in=10),
            Scenario("wiki-search-common", client, lambda: search(sample.common_words), one_in=10),
        ]


def _install(folder: Path) -> Path:
    installed = folder / REQUIREMENTS.name
    if not installed.exists() or installed.read_text() != REQUIREMENTS.read_text():
        subprocess.run([sys.executable, "-m", "venv", "--clear", folder], check=True)
        pip = [folder / "bin/python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, "-r", REQUIREMENTS], check=True)
        shutil.copy(REQUIREMENTS, installed)
    return folder / "bin"
