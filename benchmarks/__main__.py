"""Every benchmark in turn, each in a process of its own."""

import subprocess
import sys
from pathlib import Path

import click

from benchmarks.installation import ROOT, data_option, sizes_option
from benchmarks.servers import port_option

PARTS = ("latency", "start", "reminders", "memory", "importing", "diff_page", "text_handling")


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@sizes_option
@click.option("--only", default="", metavar="PATTERN", help="Latency: only the scenarios whose names match.")
@click.option("--requests", default=200, show_default=True, help="Latency: for each scenario.")
@click.option("--no-wiki", is_flag=True, help="Latency: leave django-wiki out.")
@click.option("--url", help="Latency: measure the server that `python -m benchmarks.serve` runs there.")
@click.option("--minutes", default=10.0, show_default=True, help="Memory: the length of the load.")
@port_option
@data_option
def bench(
    parts: tuple[str, ...],
    sizes: list[int],
    only: str,
    requests: int,
    no_wiki: bool,
    url: str | None,
    minutes: float,
    port: int,
    data: Path,
) -> None:
    """Run the named parts, or all. With --only or --url, the default is latency alone."""
    largest, place = [f"--size={max(sizes)}", f"--data={data}"], f"--port={port}"
    latency = [f"--sizes={','.join(map(str, sizes))}", f"--only={only}", f"--requests={requests}", f"--data={data}"]
    latency += [*(["--no-wiki"] if no_wiki else []), *([f"--url={url}"] if url else [])]
    commands = {
        "latency": ["benchmarks.latency", *latency, place],
        "start": ["benchmarks.start", *largest, place],
        "reminders": ["benchmarks.reminders", *largest],
        "memory": ["benchmarks.memory", *largest, place, f"--minutes={minutes}"],
        "importing": ["benchmarks.importing"],
        "diff_page": ["pytest", "benchmarks/diff_page.py", "-qs"],
        "text_handling": ["benchmarks.text_handling"],
    }
    failed = []
    for part in parts or (["latency"] if only or url else PARTS):
        click.echo(f"## {part}\n")
        if subprocess.run([sys.executable, "-m", *commands[part]], cwd=ROOT).returncode:
            failed.append(part)
    if failed:
        raise click.ClickException(f"These did not finish: {', '.join(failed)}.")


bench()
