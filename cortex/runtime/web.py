"""The web server process of `cortex serve`."""

import multiprocessing
import os
import sys
import time
from copy import deepcopy
from functools import partial
from importlib import import_module
from typing import Any
from wsgiref.types import WSGIApplication

from django.conf import settings
from granian.constants import HTTPModes, Interfaces
from granian.log import LogLevels
from granian.server.mp import MPServer

from cortex.runtime.imports import loading_code
from cortex.runtime.startup import set_up
from cortex.runtime.supervisor import STOP_SECONDS, die_with_parent, wait_for_release

THREADS_PER_WORKER = 3  # Each keeps a database connection.
FINISH_SECONDS = STOP_SECONDS - 2  # For the requests in progress.
KILL_SECONDS = 1  # The last of those, after which granian kills a worker.


class Server(MPServer):
    def shutdown(self, exit_code: int = 0) -> None:
        """granian signals a worker once, and one that is still starting misses that. Ask until it has stopped."""
        deadline = time.monotonic() + FINISH_SECONDS - KILL_SECONDS
        workers: list[Any] = self.wrks
        while (running := [worker for worker in workers if worker.is_alive()]) and time.monotonic() < deadline:
            for worker in running:
                worker.terminate()
            time.sleep(0.05)
        super().shutdown(exit_code)  # type: ignore[no-untyped-call]


def start_worker(server: int) -> WSGIApplication:
    from cortex.wsgi import application

    die_with_parent(server)
    return application


def main(supervisor: int, address: str, port: int, workers: int) -> None:
    die_with_parent(supervisor)
    if sys.platform == "linux":  # From Python 3.14, granian would start each worker afresh.
        multiprocessing.set_start_method("fork")
    with loading_code():  # Once, before the workers fork, so that they share the time and the memory.
        set_up()
        import_module(settings.ROOT_URLCONF)  # Or the first request would wait for every view's imports.
        wait_for_release(supervisor)
        import_module("cortex.wsgi")  # It lists the static files.
    Server(
        "cortex.wsgi:application",
        address=address,
        port=port,
        interface=Interfaces.WSGI,
        http=HTTPModes.http1,
        websockets=False,
        workers=workers,
        blocking_threads=THREADS_PER_WORKER,
        respawn_failed_workers=True,
        workers_kill_timeout=KILL_SECONDS,
        log_level=LogLevels.warning,
        log_dictconfig=deepcopy(settings.LOGGING),
    ).serve(target_loader=partial(start_worker, os.getpid()), wrap_loader=False)


if __name__ == "__main__":
    supervisor, address, port, workers = sys.argv[1:]
    main(int(supervisor), address, int(port), int(workers))
