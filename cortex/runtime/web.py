"""The web server process of `cortex serve`."""

import os
import sys
from copy import deepcopy
from functools import partial
from importlib import import_module

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from granian import Granian
from granian.constants import HTTPModes, Interfaces
from granian.log import LogLevels

from cortex.runtime.supervisor import STOP_SECONDS, die_with_parent

THREADS_PER_WORKER = 3  # Each keeps a database connection.


def load_application() -> WSGIHandler:
    from cortex.wsgi import application

    import_module(settings.ROOT_URLCONF)  # Or the first request would wait for every view's imports.
    return application


def start_worker(server: int) -> WSGIHandler:
    die_with_parent(server)
    return load_application()


def main(supervisor: int, address: str, port: int, workers: int) -> None:
    die_with_parent(supervisor)
    load_application()  # Once, before the workers fork, so that they share the time and the memory.
    Granian(
        "cortex.wsgi:application",
        address=address,
        port=port,
        interface=Interfaces.WSGI,
        http=HTTPModes.http1,
        websockets=False,
        workers=workers,
        blocking_threads=THREADS_PER_WORKER,
        respawn_failed_workers=True,
        workers_kill_timeout=STOP_SECONDS - 2,
        log_level=LogLevels.warning,
        log_dictconfig=deepcopy(settings.LOGGING),
    ).serve(target_loader=partial(start_worker, os.getpid()), wrap_loader=False)


if __name__ == "__main__":
    supervisor, address, port, workers = sys.argv[1:]
    main(int(supervisor), address, int(port), int(workers))
