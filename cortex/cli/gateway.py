import signal
import socket

import click

from cortex.cli.base import one_line_failures
from cortex.runtime.signals import exit_on


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="Address to listen on; 0.0.0.0 for all.")
@click.option("--port", default=8001, show_default=True, type=click.IntRange(1, 65535), help="Port to listen on.")
def gateway(host: str, port: int) -> None:
    """Serve files over JSON-RPC and WebSocket."""
    exit_on(signal.SIGINT, signal.SIGTERM, signal.SIGHUP, status=0)

    from django.db import connections

    from cortex.runtime import startup, supervisor
    from cortex.runtime.address import Address

    address = Address.resolve(host, port)
    address.check_free()
    family = socket.AF_INET6 if ":" in address.ip else socket.AF_INET
    listening = socket.create_server((address.ip, port), family=family)
    with listening as listener, one_line_failures(), startup.database() as embedded:
        from cortex.gateway.server import serving  # Needs Django set up.

        connections.close_all()  # This thread only supervises.
        with serving(listener):
            click.echo(f"The gateway is running at ws{address.url.removeprefix('http')}")
            supervisor.keep_running([embedded] if embedded else [])
