"""Keeps the parts of `cortex serve` running, and sees that none outlives it."""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from cortex.runtime.errors import StartupError
from cortex.runtime.postgres import EmbeddedPostgres

POLL_SECONDS = 0.1
STOP_SECONDS = 8  # Docker allows ten in all, and the database stops last.
MAX_RESTART_DELAY_SECONDS = 30

logger = logging.getLogger(__name__)


class Child:
    """A Python module run in a process group of its own, so that its descendants can be ended with it."""

    def __init__(self, name: str, module: str, *arguments: object) -> None:
        self.name = name
        # -P keeps a folder named like one of our packages, in the working directory, from being imported.
        self._command = [sys.executable, "-P", "-m", module, str(os.getpid()), *map(str, arguments)]
        self._process: subprocess.Popen[bytes] | None = None

    def preload(self) -> None:
        """Start the process, which loads its code and then waits in `wait_for_release`."""
        if not self.is_alive():
            self._process = subprocess.Popen(self._command, stdin=subprocess.PIPE, start_new_session=True)

    def ensure_running(self) -> None:
        self.preload()
        self._release()

    def _release(self) -> None:
        if self._process and self._process.stdin:
            self._process.stdin.close()

    def is_alive(self) -> bool:
        if self._process and self._process.poll() is not None:
            self.kill()  # It may have left workers.
        return self._process is not None

    def terminate(self) -> None:
        if self._process:
            self._process.terminate()

    def kill(self) -> None:
        if self._process:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
            self._release()
            self._process = None


def keep_running(parts: Sequence[Child | EmbeddedPostgres]) -> NoReturn:
    """Restart whatever stops: at once the first time, then less and less often if it keeps stopping."""
    restarts = dict.fromkeys(parts, (-float("inf"), 0))
    while True:
        time.sleep(POLL_SECONDS)
        for part, (restarted_at, delay) in restarts.items():
            waited = time.monotonic() - restarted_at
            if part.is_alive() or waited < delay:
                continue
            logger.warning("The %s stopped. Starting it again.", part.name)
            try:
                part.ensure_running()
            except (StartupError, OSError) as error:
                logger.error("%s", error)
            recovered = waited > 2 * MAX_RESTART_DELAY_SECONDS
            restarts[part] = (time.monotonic(), 1 if recovered else min(2 * delay, MAX_RESTART_DELAY_SECONDS))


def stop(children: Sequence[Child]) -> None:
    """Let requests and jobs in progress finish, within limits."""
    for child in children:
        child.terminate()
    deadline = time.monotonic() + STOP_SECONDS
    while any(child.is_alive() for child in children) and time.monotonic() < deadline:
        time.sleep(0.02)
    for child in children:
        child.kill()


def wait_for_release(parent: int) -> None:
    """Called in a child: return once the parent has the database and the static files ready."""
    sys.stdin.read()
    if os.getppid() != parent:  # Its death closes the pipe too.
        sys.exit(1)


def die_with_parent(parent: int) -> None:
    """Called in a child: end its whole process group if the parent is killed, so that nothing keeps the port."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(POLL_SECONDS)
        os.killpg(0, signal.SIGKILL)

    threading.Thread(target=watch, name="parent-watch", daemon=True).start()
