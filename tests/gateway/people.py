"""Run inside a data folder by `cortex manage shell`, to print its workspaces and keys."""

import json

from cortex.accounts.models import Scope, Tier
from tests.team import Team

team = Team()
keys = {name: team.key(getattr(team, name)) for name in ("reader", "member", "owner", "cleared", "admin", "outsider")}
keys |= {name: team.key(team.person(name, Tier.MEMBER)) for name in ("revoked", "expired", "busy", "demoted", "many")}
keys["hasty"] = team.key(team.person("hasty", Tier.CONTRIBUTOR))
keys["read_only"] = team.key(team.member, [Scope.READ])
keys["observer"] = team.key(team.member, [Scope.WRITE_OBSERVATIONS])
ids = {"workspace": team.workspace.id, "other": team.other_team.workspace.id, "subcortex": team.subcortex.id}
print(json.dumps({"keys": keys, **ids}))
