"""Starting and stopping the servers that are measured. They listen on loopback only."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import click
import psutil

from benchmarks.client import Call, Client
from benchmarks.installation import ROOT, Installation

START_SECONDS = 900  # A first start may migrate 100,000 artifacts.
SETTLE_SECONDS = 60
WORKERS = min(os.cpu_count() or 1, 4)

port_option = click.option("--port", default=8121, show_default=True, help="The first of the ports to use.")


@dataclass(frozen=True)
class Server:
    url: str
    process: psutil.Process
    seconds_to_start: float

    def web_workers(self) -> list[psutil.Process]:
        [web] = [child for child in self.process.children() if "cortex.runtime.web" in child.cmdline()]
        return web.children()

    def settle(self) -> None:
        """Every sweep runs once at the start. Wait for a second in which the server and its database do little."""
        for _ in range(SETTLE_SECONDS):
            before = self._cpu_seconds()
            time.sleep(1)
            if 0 <= self._cpu_seconds() - before < 0.05:
                return
        click.echo(f"The server at {self.url} is still busy, which will show in the figures.", err=True)

    def _cpu_seconds(self) -> float:
        total = 0.0
        for process in self.process.children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                total += sum(process.cpu_times()[:2])
        return total


@contextmanager
def running(command: list[str | Path], environment: dict[str, str], port: int, ready_path: str) -> Iterator[Server]:
    if _is_listening(port):
        raise click.ClickException(f"Port {port} is in use. Choose another with --port.")
    url, start = f"http://127.0.0.1:{port}", time.perf_counter()
    with subprocess.Popen(command, env=environment, cwd=ROOT, stdout=subprocess.DEVNULL) as process:
        try:
            while not _is_listening(port):
                if process.poll() is not None or time.perf_counter() - start > START_SECONDS:
                    raise click.ClickException(f"The server for port {port} did not start.")
                time.sleep(0.02)
            with closing(Client(url)) as client:
                client.send(Call(ready_path))
            yield Server(url, psutil.Process(process.pid), time.perf_counter() - start)
        finally:
            process.terminate()


@contextmanager
def serving(installation: Installation, port: int) -> Iterator[Server]:
    """`cortex serve` with its defaults, jobs included, and one more route: the floor."""
    path = os.pathsep.join([str(ROOT / "benchmarks/floor/site"), str(ROOT)])
    command = [Path(sys.executable).with_name("cortex"), "serve", f"--port={port}", f"--workers={WORKERS}"]
    with running(command, installation.environment | {"PYTHONPATH": path}, port, "/readyz") as server:
        yield server


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
