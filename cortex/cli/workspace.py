import click

from cortex.cli.base import with_database
from cortex.cli.tables import print_table


@click.group()
def workspace() -> None:
    """Create and list workspaces."""


@workspace.command()
@click.argument("slug")
@click.option("--name", default="", help="Shown on pages.  [default: made from the slug]")
@click.option("--time-zone", default="UTC", show_default=True, help="Decides on which day a review falls due.")
@with_database()
def add(slug: str, name: str, time_zone: str) -> None:
    """Create a workspace, with a subcortex named "general"."""
    from cortex.accounts.actions.workspaces import create_workspace
    from cortex.accounts.actor import Actor

    created = create_workspace(actor=Actor.system(), slug=slug, name=name, time_zone=time_zone)
    click.echo(f"Created the workspace {created.slug} ({created.id}).")


@workspace.command("list")
@with_database()
def list_() -> None:
    """List the workspaces."""
    from django.db.models import Count

    from cortex.accounts.actor import Actor
    from cortex.accounts.models import Workspace

    workspaces = Workspace.objects.visible_to(Actor.system()).annotate(members=Count("memberships")).order_by("slug")
    print_table(["SLUG", "ID", "MEMBERS", "NAME"], workspaces.values_list("slug", "id", "members", "name"))
