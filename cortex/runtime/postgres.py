"""The embedded PostgreSQL: started by the first process that needs it, stopped by the last one to leave.

Three locks in the data folder let servers and commands overlap in any order:

- `users` is shared by everyone who needs the database;
- `control` is held while starting or stopping it;
- `alive` is inherited by PostgreSQL, so it is free only when all of its processes are gone.
"""

import hashlib
import os
import shutil
import signal
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import psutil

from cortex.runtime import locks
from cortex.runtime.errors import StartupError
from cortex.runtime.home import claim_folder
from cortex.runtime.postgres_programs import MAJOR_VERSION, Launcher, launcher

NAME = "cortex"
PORT = 5432  # Only names the socket file: nothing listens on the network.
MAX_SOCKET_FOLDER_BYTES = 85  # A socket's whole path must fit in about 100.
START_SECONDS = 300  # Long enough for recovery after a crash.
STOP_SECONDS = 60
MAX_LOG_BYTES = 10_000_000


class EmbeddedPostgres:
    name = "embedded database"

    def __init__(self, home: Path, *, durable: bool = True) -> None:
        self.home = home
        self.durable = durable
        self.data = home / "postgres"
        self._run = home / "run"
        self._log = self._run / "postgres.log"
        self._process: subprocess.Popen[bytes] | None = None
        # Not under TMPDIR: every process must arrive at the same paths.
        unique = f"cortex-{os.geteuid()}-{hashlib.sha256(bytes(home)).hexdigest()[:16]}"
        self._spare_sockets = Path("/tmp", unique)
        self._spare_programs = Path("/var/tmp", unique + "-programs")
        usable = len(bytes(self._run / "socket")) <= MAX_SOCKET_FOLDER_BYTES and not set(',"') & set(str(home))
        self.sockets = (self._run if usable else self._spare_sockets) / "socket"

    def django_settings(self) -> dict[str, Any]:
        address = {"HOST": str(self.sockets), "PORT": PORT}
        return {"ENGINE": "django.db.backends.postgresql", "NAME": NAME, "USER": NAME, **address}

    @contextmanager
    def in_use(self) -> Iterator[None]:
        try:
            with locks.hold(self._run / "users.lock", shared=True):
                self.ensure_running()
                yield
        finally:
            with locks.hold(self._run / "control.lock"), locks.attempt(self._run / "users.lock") as last_user:
                if last_user:
                    self._stop()

    def is_alive(self) -> bool:
        return locks.is_held(self._run / "alive.lock")

    def ensure_running(self) -> None:
        """Start the server unless it runs, and wait until it takes connections."""
        with locks.hold(self._run / "control.lock"):
            claim_folder(self.sockets.parent)
            deadline = time.monotonic() + START_SECONDS
            started = False
            while not self._is_ready():
                with locks.attempt(self._run / "alive.lock") as lock:
                    if lock and started:
                        raise self._failure("did not start")
                    if lock:
                        self._start(lock)
                        started = True
                if time.monotonic() > deadline:
                    raise self._failure(f"took no connection in {START_SECONDS} seconds")
                time.sleep(0.02)

    def _is_ready(self) -> bool:
        with socket.socket(socket.AF_UNIX) as probe:
            return self._pid_file()[7:8] == ["ready"] and probe.connect_ex(f"{self.sockets}/.s.PGSQL.{PORT}") == 0

    def _start(self, lock: IO[str]) -> None:
        self._check_version()
        self._clear_leftovers()
        self.sockets.mkdir(mode=0o700, exist_ok=True)
        with self._log.open("a") as log, launcher(log=log, lock=lock, copy_to=self._spare_programs) as programs:
            if not self.data.exists():
                self._create(programs)
            options = {
                "port": PORT,
                "listen_addresses": "",
                "unix_socket_directories": f'"{programs.share(self.sockets)}"',
                "unix_socket_permissions": "0700",
                "max_connections": 300,
                "shared_buffers": "512MB",  # Taken only as it is used.
                "fsync": "on" if self.durable else "off",
                "jit": "off",  # Compiling costs more than it saves on queries this short.
                "random_page_cost": 1.1,  # The default suits a spinning disk, and prefers reading a table to its index.
                "log_checkpoints": "off",
                "log_min_error_statement": "panic",  # Statements hold users' text.
            }
            flags = [f"--{name}={value}" for name, value in options.items()]
            self._process = programs.spawn("postgres", "-D", programs.share(self.data), *flags)

    def _create(self, programs: Launcher) -> None:
        # Built aside and then moved, so that an interrupted first start leaves no half-made database.
        draft = self._run / "postgres.new"
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(mode=0o700)
        path = programs.share(draft)
        flags = [f"--username={NAME}", "--auth-local=trust", "--auth-host=reject", "--encoding=UTF8"]
        flags += ["--locale-provider=builtin", "--builtin-locale=C.UTF-8", *([] if self.durable else ["--no-sync"])]
        if programs.spawn("initdb", "-D", path, *flags).wait():
            raise self._failure("could not be created")
        with programs.spawn("postgres", "--single", "-D", path, "postgres", stdin=subprocess.PIPE) as single_user:
            single_user.communicate(f"CREATE DATABASE {NAME}\n".encode())
        if single_user.returncode:
            raise self._failure("could not be created")
        draft.rename(self.data)

    def _check_version(self) -> None:
        if not self.data.exists():
            return
        marker = self.data / "PG_VERSION"
        if not marker.is_file():
            raise StartupError(f"{self.data} is not a PostgreSQL data folder. Move it away, or change CORTEX_HOME.")
        if (found := marker.read_text().strip()) != MAJOR_VERSION:
            raise StartupError(
                f"{self.data} was written by PostgreSQL {found}, and this Cortex embeds {MAJOR_VERSION}. "
                "Nothing was changed. Run `cortex backup FILE` with the Cortex that wrote it, and then "
                "`cortex restore FILE` with this one and a new CORTEX_HOME; see docs/backup.md."
            )

    def _clear_leftovers(self) -> None:
        if self._process:
            self._process.poll()
        # After a crash these name a process ID that may be someone else's by now, and PostgreSQL would not start.
        if not self._postmaster():
            (self.data / "postmaster.pid").unlink(missing_ok=True)
            (self.sockets / f".s.PGSQL.{PORT}.lock").unlink(missing_ok=True)
        if self._log.exists() and self._log.stat().st_size > MAX_LOG_BYTES:
            self._log.replace(self._log.with_suffix(".log.old"))

    def _stop(self) -> None:
        deadline = time.monotonic() + STOP_SECONDS
        while self.is_alive():
            if time.monotonic() > deadline:
                raise self._failure(f"did not stop in {STOP_SECONDS} seconds")
            # Asked on every round: a server interrupted while starting has not yet written its process ID.
            if postmaster := self._postmaster():
                with suppress(ProcessLookupError):
                    os.kill(postmaster, signal.SIGINT)  # PostgreSQL's "fast" shutdown, with a checkpoint.
            time.sleep(0.05)
        if self._process:
            self._process.wait()
        for folder in (self._spare_sockets, self._spare_programs):
            shutil.rmtree(folder, ignore_errors=True)

    def _pid_file(self) -> list[str]:
        try:
            return [line.strip() for line in (self.data / "postmaster.pid").read_text(errors="replace").splitlines()]
        except (FileNotFoundError, NotADirectoryError):
            return []

    def _postmaster(self) -> int | None:
        with suppress(IndexError, ValueError, psutil.Error):
            process = psutil.Process(int(self._pid_file()[0]))
            if process.name() == "postgres" and process.status() != psutil.STATUS_ZOMBIE:
                return process.pid
        return None

    def _failure(self, what: str) -> StartupError:
        lines = self._log.read_text(errors="replace").splitlines()[-8:]
        causes = [line for line in lines if any(word in line for word in ("FATAL", "PANIC", "error"))] or lines or [""]
        return StartupError(f"The embedded database {what}: {causes[-1].strip()} (see {self._log})")
