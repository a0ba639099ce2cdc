"""A warm start, from the command to the first answer: `python -m benchmarks.start`."""

from pathlib import Path
from statistics import median

import click

from benchmarks.installation import Installation, data_option, size_option
from benchmarks.report import verdict
from benchmarks.servers import port_option, serving

MAX_SECONDS = 3
STARTS = 5


@click.command()
@size_option
@port_option
@data_option
def start(size: int, port: int, data: Path) -> None:
    """Time `cortex serve` until /readyz answers, its database's start included."""
    installation = Installation(data, size)
    installation.build()
    times = []
    for _ in range(1 + STARTS):
        with serving(installation, port) as server:
            times.append(server.seconds_to_start)
    seconds = median(times[1:])  # The first may have migrated, or collected static files.
    click.echo(f"Warm start at {size:,} artifacts: {seconds:.1f} s, median of {STARTS}. ", nl=False)
    click.echo(f"Under {MAX_SECONDS}: {verdict(seconds < MAX_SECONDS)}.\n")


if __name__ == "__main__":
    start()
