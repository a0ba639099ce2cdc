import secrets
import shutil
from itertools import islice
from pathlib import Path
from time import perf_counter

import click

from benchmarks.installation import Installation, data_option
from cortex.runtime import locks
from cortex.runtime.postgres import EmbeddedPostgres


@click.command()
@click.argument("size", type=click.IntRange(min=1000))
@data_option
def build(size: int, data: Path) -> None:
    """Build a data folder with SIZE artifacts, unless a finished one is there."""
    installation = Installation(data, size)
    if installation.is_built:
        return
    start = perf_counter()
    data.mkdir(parents=True, exist_ok=True)
    with locks.attempt(data / f"{size}.lock") as lock:
        if not lock:
            raise click.ClickException(f"Another process is building {installation.home}.")
        _build(installation)
    click.echo(f"Built {size:,} artifacts in {perf_counter() - start:.0f} s: {installation.home}")


def _build(installation: Installation) -> None:
    if installation.home.exists():
        if not installation.unfinished_marker.exists():
            raise click.ClickException(f"{installation.home} is not a benchmark's. Move it, or choose another --data.")
        if EmbeddedPostgres(installation.home).is_alive():
            raise click.ClickException(f"{installation.home} is unfinished, and its database is still in use.")
        shutil.rmtree(installation.home)
    installation.unfinished_marker.touch()
    with installation.opened():
        from artifacts.invariants import violations  # These need Django set up.
        from benchmarks.data.cast import assemble
        from benchmarks.data.loading import load
        from benchmarks.data.sampling import take_sample

        password = secrets.token_urlsafe()
        cast = assemble(password)
        load(installation.size, cast)
        if broken := list(islice(violations(), 10)):
            raise click.ClickException("\n".join(broken))
        sample = take_sample(cast, password)
    installation.finish(sample)


build()
