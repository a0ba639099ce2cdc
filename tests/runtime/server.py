"""Runs the real `cortex` command, for tests that need real processes."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil
import psycopg

from cortex.runtime.postgres import EmbeddedPostgres

CORTEX = Path(sys.executable).with_name("cortex")
PATIENCE_SECONDS = 90  # Only ever waited out by a failing test.


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.05)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def cortex(home, *arguments, stdin=None, **environment):
    """Run one command to its end."""
    return subprocess.run(
        [CORTEX, *map(str, arguments)],
        env={**os.environ, "CORTEX_HOME": str(home), **environment},
        input=stdin,
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
    )


def still_running(processes):
    alive = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                alive.append(process)
    return alive


class Background:
    """A command left running. Its output, both streams together, goes to a file beside the data folder."""

    def __init__(self, home, *arguments, **environment):
        self.home = home
        self._log = home.with_name(f"{arguments[0]}-{time.monotonic_ns()}.log")
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [CORTEX, *map(str, arguments)],
                env={**os.environ, "CORTEX_HOME": str(home), **environment},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    @property
    def output(self):
        return self._log.read_text()

    def wait_for_output(self, text):
        wait_for(lambda: text in self.output or self.process.poll() is not None, repr(text))
        assert text in self.output, self.output

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def child(self, word):
        """The direct child with `word` in its command line: "runtime.web", "runtime.jobs" or "bin/postgres"."""
        for process in still_running(psutil.Process(self.process.pid).children()):
            with suppress(psutil.NoSuchProcess):
                if word in " ".join(process.cmdline()):
                    return process
        return None

    def stop(self):
        self.process.terminate()
        return self.process.wait(PATIENCE_SECONDS)


class Server(Background):
    def __init__(self, home, *options, port=None, **environment):
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        super().__init__(home, "serve", "--port", self.port, "--workers", 1, *options, **environment)

    def get(self, path, **options):
        return httpx.get(self.url + path, trust_env=False, timeout=PATIENCE_SECONDS, **options)

    def is_ready(self):
        with suppress(httpx.TransportError):
            return self.get("/readyz").status_code == 200
        return False


@contextmanager
def running_server(home, *options, port=None, **environment):
    """`cortex serve` on a free loopback port, answering, with `home` (say `tmp_path / "home"`) as its data folder."""
    with Server(home, *options, port=port, **environment) as server:
        server.wait_for_output("Cortex is running at")
        yield server


def query(home, sql):
    """Run SQL in the embedded database of `home`, which must be running."""
    address = EmbeddedPostgres(home).django_settings()
    with psycopg.connect(host=address["HOST"], dbname=address["NAME"], user=address["USER"]) as connection:
        cursor = connection.execute(sql)
        return cursor.fetchall() if cursor.description else None


def refusal(result):
    """The one line with which a command failed."""
    assert result.returncode == 1, result.stderr
    (line,) = result.stderr.splitlines()
    return line
