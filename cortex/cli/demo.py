import click

from cortex.cli.base import with_database


@click.command()
@click.option("--remove", is_flag=True, help="Erase the sample workspace, with whatever was written in it.")
@with_database()
def demo(remove: bool) -> None:
    """Add sample content, in a workspace of its own."""
    from cortex.accounts.actor import Actor
    from cortex.accounts.models import Workspace
    from cortex.accounts.selectors import first_admin_of
    from cortex.onboarding.actions import add_samples, remove_samples

    existing = Workspace.objects.filter(is_sample=True).first()
    if remove:
        if existing:
            remove_samples(actor=Actor.system(), workspace_id=existing.id)
        click.echo("Removed the samples." if existing else "There are no samples to remove.")
        return

    workspace = add_samples(actor=Actor.system())
    click.echo(
        f"{'The samples are already in' if existing else 'Added the samples to'} the workspace {workspace.slug}."
    )
    admin = first_admin_of(workspace)
    way_in = f"sign in as {admin.handle}" if admin else "open the link that it prints"
    click.echo(f"To read them, run `cortex serve` and {way_in}.")
