"""A server to measure with `--url`, or to look around in: `python -m benchmarks.serve`."""

import signal
from pathlib import Path

import click

from benchmarks.installation import Installation, data_option, size_option
from benchmarks.servers import port_option, serving
from cortex.runtime.signals import exit_on


@click.command()
@size_option
@port_option
@data_option
def serve(size: int, port: int, data: Path) -> None:
    """Serve generated artifacts, and the floor, until Ctrl-C."""
    exit_on(signal.SIGTERM)
    installation = Installation(data, size)
    installation.build()
    with serving(installation, port) as server:
        click.echo(f"{server.url}: sign in as {installation.sample.handle}, password {installation.sample.password}")
        server.process.wait()


if __name__ == "__main__":
    serve()
