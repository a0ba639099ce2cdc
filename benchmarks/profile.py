"""Where one scenario's time goes: `python -m benchmarks.profile SCENARIO --size N`."""

import cProfile
import io
import pstats
import re
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from statistics import median
from time import perf_counter, process_time
from typing import Any
from urllib.parse import urlencode
from wsgiref.util import setup_testing_defaults

import click
from django.conf import settings
from django.db import connection

from benchmarks.client import Call, Client
from benchmarks.installation import Installation, data_option, size_option
from benchmarks.scenarios import Visitor
from cortex.runtime import static

WARM_UP = 10


class InProcessClient(Client):
    """Calls the WSGI handler that the server calls."""

    def __init__(self, api_key: str) -> None:
        from cortex.wsgi import application

        super().__init__("http://127.0.0.1", api_key)
        self.application = application

    def exchange(self, call: Call, headers: dict[str, str], body: bytes) -> tuple[float, int, list[str], bytes]:
        environ: dict[str, Any] = {
            **{f"HTTP_{name.upper().replace('-', '_')}": value for name, value in headers.items()},
            "REQUEST_METHOD": call.method,
            "PATH_INFO": call.path,
            "QUERY_STRING": urlencode(call.query),
            "CONTENT_TYPE": headers["Content-Type"],
            "CONTENT_LENGTH": str(len(body)),
            "REMOTE_ADDR": "127.0.0.1",
            "wsgi.input": io.BytesIO(body),
        }
        setup_testing_defaults(environ)
        start = perf_counter()
        response = self.application(environ, lambda status, headers: None)
        content = b"".join(response)
        response.close()
        cookies = [cookie.OutputString() for cookie in response.cookies.values()]
        return perf_counter() - start, response.status_code, cookies, content


class QueryLog:
    """Each statement's times in milliseconds, in order of first use. COMMIT and the health check pass it by."""

    def __init__(self) -> None:
        self.times: dict[str, list[float]] = defaultdict(list)
        self.parameters: dict[str, Any] = {}

    def __call__(self, execute: Callable[..., Any], sql: str, parameters: Any, many: bool, context: Any) -> Any:
        start = perf_counter()
        try:
            return execute(sql, parameters, many, context)
        finally:
            sql = re.sub(r'(?<=SAVEPOINT) ".*', "", sql)  # Each has a name of its own.
            self.times[sql].append((perf_counter() - start) * 1000)
            self.parameters[sql] = parameters

    def show(self, requests: int, width: int, explain_above: float | None) -> None:
        click.echo("median ms  per request  statement")
        for sql, times in self.times.items():
            text = " ".join(sql.replace('"', "").split())
            if 0 < width < len(text):
                text = f"{text[: width // 3]} … {text[-width * 2 // 3 :]}"
            click.echo(f"{median(times):9.2f}  {len(times) / requests:11.2f}  {text}")
            if explain_above is not None and median(times) > explain_above and _only_reads(sql):
                with connection.cursor() as cursor:
                    cursor.execute(f"EXPLAIN (ANALYZE, BUFFERS) {sql}", self.parameters[sql])
                    click.echo("".join(f"{'':24}{line[: width or None]}\n" for (line,) in cursor.fetchall()))


def _only_reads(sql: str) -> bool:
    return not {"INSERT", "UPDATE", "DELETE", "SET", "SAVEPOINT"} & set(sql.upper().replace("(", " ").split())


@click.command()
@click.argument("name", metavar="SCENARIO")
@size_option
@click.option("--requests", default=50, show_default=True, type=click.IntRange(min=1))
@click.option("--top", default=0, metavar="N", help="Also print cProfile's top N functions, from a separate pass.")
@click.option("--sort", default="cumulative", show_default=True, type=click.Choice(["cumulative", "tottime"]))
@click.option("--width", default=200, show_default=True, help="Shorten statements to this; 0 prints them whole.")
@click.option("--explain", type=float, metavar="MS", help="Print the plan of each read that is slower than this.")
@data_option
def profile(
    name: str, size: int, requests: int, top: int, sort: str, width: int, explain: float | None, data: Path
) -> None:
    """Run SCENARIO in this process. The CPU time is Python's, without PostgreSQL's."""
    installation = Installation(data, size)
    installation.build()
    with installation.opened(CORTEX_COLLECTED_STATIC=str(installation.home / "run" / "static")):
        static.collect_if_changed()
        settings.ROOT_URLCONF = "benchmarks.floor.urls"
        client = InProcessClient(installation.sample.api_key)
        scenarios = {each.name: each for each in Visitor(client, installation.sample).scenarios()}
        if name not in scenarios:
            raise click.UsageError(f"Choose one of: {', '.join(scenarios)}.")
        next_call = scenarios[name].next_call
        for _ in range(WARM_UP):
            client.send(next_call())

        wall, cpu, log = [], [], QueryLog()
        with connection.execute_wrapper(log):
            for _ in range(requests):
                call, start = next_call(), process_time()
                wall.append(client.send(call).seconds * 1000)
                cpu.append((process_time() - start) * 1000)
        times = [time for each in log.times.values() for time in each]
        click.echo(f"{name} at {size:,}: median {median(wall):.2f} ms, {median(cpu):.2f} ms of CPU; ", nl=False)
        click.echo(f"on average {len(times) / requests:.1f} queries in {sum(times) / requests:.2f} ms\n")
        log.show(requests, width, explain)
        if top:
            with cProfile.Profile() as profiler:
                for _ in range(requests):
                    client.send(next_call())
            pstats.Stats(profiler).sort_stats(sort).print_stats(top)


if __name__ == "__main__":
    profile()
