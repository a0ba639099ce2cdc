"""What the backstage process does in a running server's database."""

from datetime import timedelta

from django.utils import timezone

from cortex.accounts.actions.api_keys import DEFAULT_SCOPES
from cortex.assets import projecting
from cortex.assets.models import Projection
from tests.team import Team


def make_team(slug):
    team = Team(slug)
    people = {name: getattr(team, name) for name in ("admin", "steward", "member", "reader", "outsider")}
    keys = {name: team.key(actor) for name, actor in people.items()}
    keys["agent"] = team.key(team.person("agent", 2, kind="agent"), DEFAULT_SCOPES)
    ids = {"id": team.workspace.id, "subcortex_id": team.subcortex.id, "other_id": team.other_team.workspace.id}
    return {**ids, "keys": keys}


def project(asset_id):
    """The background job, for this file alone: each projection costs a process."""
    Projection.objects.exclude(version__asset_id=asset_id).update(due_at=timezone.now() + timedelta(days=1))
    return projecting.make_due()
