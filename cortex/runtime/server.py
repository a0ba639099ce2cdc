"""`cortex serve`: the database, the web server and the job runner, started in order and stopped in reverse."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from tempfile import TemporaryDirectory
from typing import NoReturn

from django.conf import settings
from django.db import connections

from cortex.runtime import environment, home, locks, startup, supervisor
from cortex.runtime.address import Address
from cortex.runtime.errors import StartupError
from cortex.runtime.supervisor import Child


def serve(address: Address, *, workers: int, with_jobs: bool, say: Callable[[str], None]) -> NoReturn:
    """Run until a signal handler raises."""
    address.check_free()
    notes = _describe_to_settings(address)
    with ExitStack() as stack:
        if not environment.external_database():
            stack.enter_context(_sole_server())
        startup.prepare()
        import_module("cortex.settings")  # A bad setting is refused here, in one line, before a child meets it.
        if environment.metrics_token():  # Each worker counts in a file of its own there, and a scrape adds them up.
            counters = TemporaryDirectory(prefix="metrics-", dir=environment.home() / "run")
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = stack.enter_context(counters)

        web = Child("web server", "cortex.runtime.web", address.ip, address.port, workers)
        children = [web, Child("job runner", "cortex.runtime.jobs")] if with_jobs else [web]
        stack.callback(web.kill)
        web.preload()  # Its imports take longest, so they run beside ours and the database's start.
        embedded = stack.enter_context(startup.database())
        stack.callback(supervisor.stop, children)
        _collect_static()
        address.check_free()  # Again: a first start takes long enough for someone else to get there.
        web.ensure_running()
        notes += _setup_notes()
        while not address.answers():
            if not web.is_alive():
                raise StartupError("The web server did not start. Its own message is above.")
            time.sleep(0.02)
        for child in children:
            child.ensure_running()

        say("\n".join([f"Cortex is running at {settings.BASE_URL} (data in {settings.CORTEX_HOME})", *notes]))
        supervisor.keep_running([embedded, *children] if embedded else children)


def _describe_to_settings(address: Address) -> list[str]:
    """Pass the options on through the environment, which the settings read here and in every child."""
    notes = []
    if not environment.text("CORTEX_BASE_URL"):
        os.environ["CORTEX_BASE_URL"] = address.url
        if address.is_everywhere:
            notes.append("Listening on every interface. Set CORTEX_BASE_URL to the address that your team will use.")
    if environment.external_database() and not environment.secret_key():
        notes.append("If other hosts share this database, give them all the same CORTEX_SECRET_KEY.")
    os.environ["CORTEX_ALLOWED_HOSTS"] = ",".join([*environment.allowed_hosts(), *address.host_names()])
    os.environ["CORTEX_COLLECTED_STATIC"] = str(environment.home() / "run" / "static")
    return notes


@contextmanager
def _sole_server() -> Iterator[None]:
    folder = environment.home()
    home.prepare(folder)
    path = folder / "run" / "serve.lock"
    with locks.attempt(path) as lock:
        if not lock:
            raise StartupError(
                f"Cortex already serves {folder} {path.read_text()}. Stop it, or set CORTEX_HOME to another folder."
            )
        path.write_text(f"at {environment.base_url()} (process {os.getpid()})")
        yield


def _collect_static() -> None:
    from cortex.runtime import static  # Late, since it imports much of Django and the web server would wait for that.

    static.collect_if_changed()


def _setup_notes() -> list[str]:
    from cortex.accounts.actions.setup import issue_setup_token  # Needs Django set up.

    # Servers that share a database must not void one another's links.
    token = issue_setup_token(keep_earlier=bool(environment.external_database()))
    connections.close_all()  # The supervisor has no further use for the database.
    return [f"Create the first admin with this one-time link: {settings.BASE_URL}/setup/{token}"] if token else []
