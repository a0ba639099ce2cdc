import sys
from typing import TYPE_CHECKING

import click

from cortex.cli.base import with_database
from cortex.cli.tables import print_table
from cortex.core.changes import UNSET
from cortex.core.errors import invalid

if TYPE_CHECKING:
    from cortex.accounts.actor import Actor
    from cortex.accounts.models import Membership, Principal, Workspace

MAX_PASSWORD_BYTES = 8192


@click.group()
def user() -> None:
    """Add and list people and agents."""


@user.command()
@click.argument("handle")
@click.option("--workspace", "slug", metavar="SLUG", help="[default: the only one]")
@click.option(
    "--tier", type=click.IntRange(0, 4), required=True, help="0 reader, 1 contributor, 2 member, 3 steward, 4 admin."
)
@click.option("--name", help="Shown on pages.  [default: the handle]")
@click.option("--email", help="For password resets.")
@click.option("--password-stdin", is_flag=True, help="Read a password from standard input.")
@click.option("--agent", is_flag=True, help="A program, which has API keys and no password.")
@click.option("--clearance/--no-clearance", default=None, help="May read sensitive content.  [default: unchanged]")
@with_database()
def add(
    handle: str,
    slug: str | None,
    tier: int,
    name: str | None,
    email: str | None,
    password_stdin: bool,
    agent: bool,
    clearance: bool | None,
) -> None:
    """Add someone to a workspace. For an existing handle, change only what the options name."""
    from django.db import transaction

    from artifacts.actions.curate import hand_over_unowned
    from cortex.accounts.actions.principals import create_principal, update_principal
    from cortex.accounts.actor import Actor
    from cortex.accounts.models import Principal
    from cortex.cli.lookups import find_principal, workspace_named

    workspace = workspace_named(slug)
    password = _read_password() if password_stdin else None
    with transaction.atomic():
        system = Actor.system()
        existing = find_principal(handle)
        if existing is None:
            principal = create_principal(
                actor=system,
                workspace_id=workspace.id,
                handle=handle,
                tier=tier,
                display_name=name or "",
                kind=Principal.Kind.AGENT if agent else Principal.Kind.HUMAN,
                email=email or "",
                password=password,
                has_clearance=bool(clearance),
            )
        elif agent and existing.kind != Principal.Kind.AGENT:
            raise invalid("--agent", f"{existing.handle} is a person, and can't become an agent.")
        else:
            _add_or_update_member(system, workspace, existing, tier, clearance)
            principal = update_principal(
                actor=system,
                principal_id=existing.id,
                display_name=UNSET if name is None else name,
                email=UNSET if email is None else email,
                password=UNSET if password is None else password,
            )
        hand_over_unowned(actor=system)

    standing = _standing(workspace.memberships.get(principal=principal))
    click.echo(f"{'Updated' if existing else 'Created'} {principal.handle}: {standing} in {workspace.slug}.")
    if existing and password is not None:
        click.echo("The password was changed.")
    if principal.is_first_admin and not (existing and existing.is_first_admin):
        click.echo(
            f"{principal.handle} is this installation's first admin, and so an admin of every workspace made on the "
            "command line. The set-up link no longer works."
        )
    if principal.kind == Principal.Kind.HUMAN and not principal.has_usable_password():
        click.echo(f"{principal.handle} has no password. To set one, run this again with --password-stdin.")


@user.command()
@click.argument("handle")
@with_database()
def reset(handle: str) -> None:
    """Print a link with which someone can choose a new password. It works once, for a day."""
    from cortex.accounts.actions.passwords import issue_password_link
    from cortex.accounts.actor import Actor
    from cortex.cli.lookups import principal_named

    click.echo(issue_password_link(actor=Actor.system(), principal_id=principal_named(handle).id))


@user.command("list")
@click.option("--workspace", "slug", metavar="SLUG", help="[default: all of them]")
@with_database()
def list_(slug: str | None) -> None:
    """List who belongs to which workspace."""
    from cortex.accounts.actor import Actor
    from cortex.accounts.models import Membership
    from cortex.cli.lookups import workspace_named

    members = Membership.objects.visible_to(Actor.system()).select_related("workspace", "principal")
    if slug is not None:
        members = members.filter(workspace=workspace_named(slug))
    print_table(
        ["HANDLE", "WORKSPACE", "KIND", "TIER", "CLEARANCE", "EMAIL", "NAME"],
        (
            [
                member.principal.handle,
                member.workspace.slug,
                member.principal.kind,
                member.tier,
                "yes" if member.is_cleared else "no",
                member.principal.email,
                member.principal.display_name,
            ]
            for member in members.order_by("workspace__slug", "principal__handle")
        ),
    )


def _add_or_update_member(
    actor: "Actor", workspace: "Workspace", principal: "Principal", tier: int, clearance: bool | None
) -> None:
    from cortex.accounts.actions.members import add_member, update_member

    if workspace.memberships.filter(principal=principal).exists():
        given = UNSET if clearance is None else clearance
        update_member(actor=actor, workspace_id=workspace.id, principal_id=principal.id, tier=tier, has_clearance=given)
    else:
        add_member(
            actor=actor, workspace_id=workspace.id, handle=principal.handle, tier=tier, has_clearance=bool(clearance)
        )


def _read_password() -> str:
    from cortex.core.text import decode_text

    if sys.stdin.isatty():
        return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    # `echo` and editors add a line end, and Windows tools a byte order mark. Neither is part of the password.
    password = decode_text(sys.stdin.buffer.read(MAX_PASSWORD_BYTES)).rstrip("\n")
    if "\n" in password:
        raise invalid("--password-stdin", "Give the password as a single line.")
    return password


def _standing(membership: "Membership") -> str:
    clearance = " with clearance" if membership.is_cleared else ""
    return f"T{membership.tier} {membership.get_tier_display().lower()}{clearance}"
