"""Latency of signed-in requests over HTTP: `python -m benchmarks.latency`."""

from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path
from random import Random

import click

from benchmarks import report
from benchmarks.client import Client
from benchmarks.installation import Installation, data_option, sizes_option
from benchmarks.rival import control as wiki
from benchmarks.scenarios import FLOOR, Scenario, Visitor
from benchmarks.servers import port_option, serving

WARM_UP_ROUNDS = 10
FLOORS_PER_ROUND = 5


def measure(scenarios: dict[int, list[Scenario]], rounds: int) -> report.Timings:
    """Each round asks for everything, at every size and in a new order, so that drift affects all alike."""
    chance = Random(1)
    timings: report.Timings = {size: defaultdict(list) for size in scenarios}
    for number in range(-min(WARM_UP_ROUNDS, rounds), rounds):
        for size, group in scenarios.items():
            turns = [each for each in group if number % each.one_in == 0]
            turns += [each for each in group if each.name == FLOOR] * (FLOORS_PER_ROUND - 1)
            chance.shuffle(turns)
            for scenario in turns:
                answer = scenario.client.send(scenario.next_call())
                if number >= 0:
                    timings[size][scenario.name].append(answer.seconds * 1000)
    return timings


@click.command()
@sizes_option
@click.option("--only", default="", metavar="PATTERN", help="Only the scenarios whose names match.")
@click.option("--requests", default=200, show_default=True, type=click.IntRange(min=1), help="For each scenario.")
@click.option("--no-wiki", is_flag=True, help="Leave django-wiki out.")
@click.option("--url", help="Measure the server that `python -m benchmarks.serve` runs there. Give one size.")
@port_option
@data_option
def latency(sizes: list[int], only: str, requests: int, no_wiki: bool, url: str | None, port: int, data: Path) -> None:
    """Print each scenario's latency beside its target."""
    if url and len(sizes) > 1:
        raise click.UsageError("With --url, name the size of that server's data in --sizes.")
    installations = [Installation(data, size) for size in sizes]
    for installation in installations:
        installation.build()
    scenarios = {}
    with ExitStack() as stack:
        for offset, installation in enumerate(installations):
            address = url
            if not address:
                server = stack.enter_context(serving(installation, port + offset))
                server.settle()
                address = server.url
            visitor = Visitor(Client(address, installation.sample.api_key), installation.sample)
            scenarios[installation.size] = visitor.scenarios(only)
        smallest = installations[0]
        is_compared = any(each.name in report.RIVALS for each in scenarios[smallest.size])
        if is_compared and not no_wiki and smallest.size <= wiki.MAX_SIZE:
            scenarios[smallest.size] += stack.enter_context(wiki.serving(smallest, port + len(sizes)))
        timings = measure(scenarios, requests)
        for client in {each.client for group in scenarios.values() for each in group}:
            client.close()
    click.echo(report.latencies(scenarios[smallest.size], timings))


if __name__ == "__main__":
    latency()
