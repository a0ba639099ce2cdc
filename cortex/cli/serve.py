import os
import signal

import click

from cortex.cli.base import one_line_failures
from cortex.runtime.signals import exit_on

MAX_WORKERS = 64  # Keeps their connections within what the embedded database allows.


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="Address to listen on; 0.0.0.0 for all.")
@click.option("--port", default=8000, show_default=True, type=click.IntRange(1, 65535), help="Port to listen on.")
@click.option("--workers", type=click.IntRange(1, MAX_WORKERS), help="Web processes. Default: one a core, up to 4.")
@click.option("--no-jobs", is_flag=True, help="Leave background jobs to `cortex worker` and `cortex beat`.")
def serve(host: str, port: int, workers: int | None, no_jobs: bool) -> None:
    """Run Cortex: database, web server and background jobs."""
    exit_on(signal.SIGINT, signal.SIGTERM, signal.SIGHUP, status=0)

    from cortex.runtime import server
    from cortex.runtime.address import Address

    workers = workers or min(os.cpu_count() or 1, 4)
    with one_line_failures():
        server.serve(Address.resolve(host, port), workers=workers, with_jobs=not no_jobs, say=click.echo)
