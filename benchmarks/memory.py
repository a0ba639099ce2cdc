"""Memory of each web worker through a long load: `python -m benchmarks.memory`."""

from concurrent.futures import ThreadPoolExecutor, wait
from itertools import cycle
from pathlib import Path
from threading import Event
from time import monotonic

import click
import psutil

from benchmarks.client import Client
from benchmarks.installation import Installation, data_option, size_option
from benchmarks.report import table, verdict
from benchmarks.scenarios import Visitor
from benchmarks.servers import WORKERS, port_option, serving

MAX_MEGABYTES = 150
MAX_RISE = 1.05  # Over the second half of the load, when caches have filled.
READINGS = 10
CLIENTS = 4 * WORKERS  # A connection stays with one worker, so it takes several to reach them all.


def _ask_until(stop: Event, visitor: Visitor) -> int:
    count, scenarios = 0, cycle(visitor.scenarios())
    while not stop.is_set():
        visitor.client.send(next(scenarios).next_call())
        count += 1
    visitor.client.close()
    return count


def _megabytes(worker: psutil.Process) -> tuple[float, float]:
    """RSS counts shared pages whole. PSS, which only Linux has, divides them among those who share them."""
    usage = worker.memory_full_info()
    return usage.rss / 1e6, getattr(usage, "pss", float("nan")) / 1e6


@click.command()
@size_option
@click.option("--minutes", default=10.0, show_default=True, type=click.FloatRange(min=0, min_open=True))
@port_option
@data_option
def memory(size: int, minutes: float, port: int, data: Path) -> None:
    """Print each web worker's memory at intervals, while clients run through every scenario."""
    installation = Installation(data, size)
    installation.build()
    sample, stop = installation.sample, Event()
    with serving(installation, port) as server, ThreadPoolExecutor(CLIENTS) as pool:
        visitors = [Visitor(Client(server.url, sample.api_key), sample) for _ in range(CLIENTS)]
        workers, start = server.web_workers(), monotonic()
        loads = [pool.submit(_ask_until, stop, visitor) for visitor in visitors]
        readings = {}
        try:
            for _ in range(READINGS + 1):
                readings[monotonic() - start] = [_megabytes(worker) for worker in workers]
                if len(readings) <= READINGS and wait(loads, minutes * 60 / READINGS, "FIRST_EXCEPTION").done:
                    break
        finally:
            stop.set()
        count = sum(load.result() for load in loads)

    headings = ["Minute", *(f"Worker {n}: {kind} MB" for n in range(1, len(workers) + 1) for kind in ("RSS", "PSS"))]
    rows = [[f"{at / 60:.1f}", *(f"{mb:.0f}" for pair in pairs for mb in pair)] for at, pairs in readings.items()]
    click.echo(table(headings, rows))
    largest = [max(rss for rss, _ in pairs) for pairs in readings.values()]
    peak, rise = max(largest), largest[-1] / largest[READINGS // 2]
    click.echo(f"{count:,} requests from {CLIENTS} clients, at {size:,} artifacts.")
    click.echo(f"Largest RSS: {peak:.0f} MB. Under {MAX_MEGABYTES}: {verdict(peak < MAX_MEGABYTES)}.")
    click.echo(f"Rise in the second half: {rise - 1:.1%}. Within {MAX_RISE - 1:.0%}: {verdict(rise <= MAX_RISE)}.\n")


if __name__ == "__main__":
    memory()
