from pkgutil import resolve_name
from typing import Any

import click

from cortex.core.errors import DomainError
from cortex.runtime.errors import StartupError

# Name -> "module:attribute". A module is imported only when its command runs or is listed in the help.
COMMANDS = {
    "backup": "cortex.cli.backup:backup",
    "beat": "cortex.cli.jobs:beat",
    "demo": "cortex.cli.demo:demo",
    "doctor": "cortex.cli.doctor:doctor",
    "export": "cortex.cli.export:export",
    "gateway": "cortex.cli.gateway:gateway",
    "import": "cortex.cli.import_:import_",
    "manage": "cortex.cli.manage:manage",
    "mcp": "cortex.cli.mcp:mcp",
    "report": "cortex.client.report.command:report",
    "restore": "cortex.cli.restore:restore",
    "serve": "cortex.cli.serve:serve",
    "token": "cortex.cli.token:token",
    "user": "cortex.cli.user:user",
    "worker": "cortex.cli.jobs:worker",
    "workspace": "cortex.cli.workspace:workspace",
}


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return resolve_name(COMMANDS[cmd_name]) if cmd_name in COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise  # click exits quietly, as `cortex ... | head` expects.
        except (DomainError, StartupError, OSError) as error:
            raise click.ClickException(str(error)) from error


@click.group("cortex", cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="cortex-canon")
def main() -> None:
    """Cortex holds a team's canon: decisions, runbooks, specs and postmortems."""
