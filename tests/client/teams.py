"""Makes workspaces in a running server's database. One process makes them all, since a command each takes seconds."""

import json
import sys

from cortex.accounts.actions.api_keys import DEFAULT_SCOPES
from tests.team import Team


def make_on_request():
    for line in sys.stdin:
        team = Team(line.strip())
        people = {name: getattr(team, name) for name in ("admin", "steward", "member", "reader", "outsider")}
        keys = {name: team.key(actor) for name, actor in people.items()}
        keys["agent"] = team.key(team.person("agent", 2, kind="agent"), DEFAULT_SCOPES)
        ids = {"id": team.workspace.id, "subcortex_id": team.subcortex.id, "other_id": team.other_team.workspace.id}
        print(json.dumps({**ids, "keys": keys}), flush=True)
