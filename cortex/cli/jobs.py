import signal
import sys

import click

from cortex.cli.base import with_database
from cortex.runtime.signals import exit_on


@click.command()
@click.option("--threads", default=4, show_default=True, type=click.IntRange(1, 64), help="Jobs to run at once.")
def worker(threads: int) -> None:
    """Run background jobs from Redis."""
    _require_redis()
    with with_database():
        from cortex.runtime.jobs import run_worker

        click.echo("The worker is starting.")
        sys.exit(run_worker(threads))


@click.command()
def beat() -> None:
    """Send the periodic sweeps to Redis."""
    _require_redis()
    exit_on(signal.SIGINT, signal.SIGTERM, status=0)

    from cortex.runtime.jobs import run_beat
    from cortex.runtime.startup import configure

    configure()
    click.echo("The scheduler is starting.")
    run_beat()


def _require_redis() -> None:
    from cortex.runtime import environment

    if not environment.redis_url():
        raise click.ClickException("This command needs REDIS_URL. Without Redis, `cortex serve` runs the jobs itself.")
