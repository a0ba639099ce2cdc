import signal
from pathlib import Path

import click

from cortex.cli.backup import name_lost_files, naming_storage_faults
from cortex.cli.base import one_line_failures
from cortex.runtime.signals import exit_on


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--force", is_flag=True, help="Replace the data that is there.")
@click.option("--check", is_flag=True, help="Only verify the archive.")
def restore(file: Path, force: bool, check: bool) -> None:
    """Bring back an archive of `cortex backup`, into the embedded database or that of DATABASE_URL."""
    from cortex.backup.archive import verified
    from cortex.runtime import startup

    with verified(file) as archive:
        manifest = archive.manifest
        contents = f"{manifest.summary()}, as of {manifest.created_at:%Y-%m-%d %H:%M} UTC"
        if check:
            click.echo(f"The archive matches its manifest: {contents}.")
        else:
            exit_on(signal.SIGTERM, signal.SIGHUP)
            if any(app == "socialaccount" for app, _ in manifest.migrations):
                startup.include_single_sign_on()
            with one_line_failures(), startup.database(migrate=False, alone=True), naming_storage_faults():
                from cortex.backup.restore import require_no_other_connections, restore_backup

                require_no_other_connections()
                left_out = restore_backup(archive, force=force)
                _restore_secret_key(archive.secret_key)
            click.echo(f"Restored {contents}.")
            for name in left_out:
                click.echo(f"The table {name} is not Cortex's own, and was left in the archive.")
    if manifest.lost_files:
        click.echo("Some files were lost before this backup was made. `cortex doctor` names what uses them.")
        name_lost_files(manifest.lost_files)


def _restore_secret_key(key: str) -> None:
    from cortex.runtime import environment, home

    if not environment.secret_key():
        home.replace_secret_key(environment.home(), key)
    elif environment.secret_key() != key:
        click.echo("CORTEX_SECRET_KEY is not the archive's key, so everyone will have to sign in again.")
