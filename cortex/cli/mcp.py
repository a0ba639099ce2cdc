from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from cortex.client import Client, NotConfigured

FOLDER = click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path)
# An agent's own patience with a tool is about a minute.
RETRIES, LONGEST_WAIT_SECONDS = 2, 10


@click.command()
@click.option("--workspace", envvar="CORTEX_WORKSPACE", help="A slug or ID. By default, the key's only real one.")
@click.option(
    "--root", "roots", multiple=True, type=FOLDER, help="A folder whose files may be uploaded. By default, this one."
)
def mcp(workspace: str | None, roots: tuple[Path, ...]) -> None:
    """Serve the canon to a coding agent, by MCP over stdio.

    It calls the API at CORTEX_URL with the key in CORTEX_TOKEN.
    """
    if find_spec("mcp") is None:
        raise click.ClickException("This needs the mcp extra: run `pip install '.[mcp]'` in Cortex's source folder.")
    from cortex.client.mcp.paths import default_roots
    from cortex.client.mcp.server import build_server
    from cortex.client.mcp.staging import Staging
    from cortex.client.mcp.workspace import Workspace

    try:
        client = Client(retries=RETRIES, max_wait=LONGEST_WAIT_SECONDS)
    except NotConfigured as error:
        raise click.ClickException(error.message) from error
    with client, TemporaryDirectory(prefix="cortex-mcp-") as folder:
        build_server(Workspace(client, workspace), roots or default_roots(), Staging(Path(folder))).run("stdio")
