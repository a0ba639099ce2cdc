from datetime import timedelta
from typing import TYPE_CHECKING

import click

from cortex.cli.base import with_database
from cortex.cli.tables import print_table

if TYPE_CHECKING:
    from cortex.accounts.models import ApiKey


@click.group()
def token() -> None:
    """Issue, list and revoke API keys."""


@token.command()
@click.argument("handle")
@click.option(
    "--scope",
    "scopes",
    multiple=True,
    help="One of read, write:observations, write:threads, write:artifacts, review and admin. "
    "Repeat it for more.  [default: the first four]",
)
@click.option("--name", default="Command line", show_default=True, help="What the key is for.")
@click.option("--days", type=click.IntRange(1, 3650), help="Expire after this many days.  [default: never]")
@with_database()
def add(handle: str, scopes: tuple[str, ...], name: str, days: int | None) -> None:
    """Print a new key, and nothing else. It can't be shown again."""
    from django.utils import timezone

    from cortex.accounts.actions.api_keys import DEFAULT_SCOPES, create_api_key
    from cortex.accounts.actor import Actor
    from cortex.cli.lookups import principal_named

    issued = create_api_key(
        actor=Actor.system(),
        principal_id=principal_named(handle).id,
        name=name,
        scopes=scopes or DEFAULT_SCOPES,
        expires_at=timezone.now() + timedelta(days) if days else None,
    )
    click.echo(issued.secret)


@token.command("list")
@click.argument("handle", required=False)
@with_database()
def list_(handle: str | None) -> None:
    """List everyone's keys, or those of one handle."""
    from cortex.accounts.actor import Actor
    from cortex.accounts.models import ApiKey
    from cortex.cli.lookups import principal_named

    keys = ApiKey.objects.visible_to(Actor.system()).select_related("principal").order_by("id")
    if handle is not None:
        keys = keys.filter(principal=principal_named(handle))
    print_table(
        ["ID", "HANDLE", "STARTS", "STATE", "USED", "SCOPES", "NAME"],
        (
            [
                key.id,
                key.principal.handle,
                key.prefix,
                _state(key),
                key.last_used_at.date() if key.last_used_at else "never",
                ",".join(key.scopes),
                key.name,
            ]
            for key in keys
        ),
    )


@token.command()
@click.argument("key")
@with_database()
def revoke(key: str) -> None:
    """Revoke a key. Give its ID from `cortex token list`, or the key itself."""
    from cortex.accounts.actions.api_keys import revoke_api_key
    from cortex.accounts.actor import Actor
    from cortex.accounts.models import ApiKey
    from cortex.core.secrets import digest
    from cortex.core.validation import require_storable

    require_storable("key", key)
    by_secret = ApiKey.objects.filter(digest=digest(key)).first()
    revoked = revoke_api_key(actor=Actor.system(), key_id=by_secret.id if by_secret else key)
    click.echo(f"Revoked {revoked.id}, a key of {revoked.principal.handle}.")


def _state(key: "ApiKey") -> str:
    if key.revoked_at:
        return "revoked"
    return "expired" if key.is_expired else "active"
