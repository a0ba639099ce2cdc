from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from cortex.cli.base import with_database

MAX_LINES = 50


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, resolve_path=True, path_type=Path))
@click.option("--force", is_flag=True, help="Replace FILE if it exists.")
def backup(file: Path, force: bool) -> None:
    """Write the database, the files and the secret key to one archive. The server may keep running."""
    if not file.parent.is_dir():
        raise click.ClickException(f"The folder {file.parent} doesn't exist.")
    if file.exists() and not file.is_file():
        raise click.ClickException(f"{file} is not a regular file.")
    if file.exists() and not force:
        raise click.ClickException(f"{file} exists. Choose another name, or add --force to replace it.")

    # A backup changes nothing, so it can be the first thing that a new version does.
    with with_database(migrate=False), naming_storage_faults():
        from cortex.backup.create import create_backup

        try:
            manifest = create_backup(file)
        except OSError as error:
            raise click.ClickException(f"Cannot write {file}: {error.strerror or error}.") from error
    click.echo(f"Wrote {manifest.summary()} to {file} ({file.stat().st_size:,} bytes).")
    if manifest.lost_files:
        name_lost_files(manifest.lost_files)
        raise click.ClickException(
            f"Missing or changed in the storage, and so not in the archive: {len(manifest.lost_files):,} of the files. "
            "It has everything else. Run `cortex doctor`."
        )


def name_lost_files(names: list[str]) -> None:
    for name in names[:MAX_LINES]:
        click.echo(f"  ! Lost: {name}")
    if len(names) > MAX_LINES:
        click.echo(f"  ! And {len(names) - MAX_LINES:,} more, which the manifest lists.")


@contextmanager
def naming_storage_faults() -> Iterator[None]:
    from cortex.assets.storage import StorageUnavailable

    try:
        yield
    except StorageUnavailable as fault:
        raise click.ClickException(f"The storage can't be used: {fault.cause}") from fault
