from cortex.accounts.models import Scope, Tier
from tests.team import Team


def make_people():
    team = Team()
    usual = ("reader", "member", "owner", "cleared", "admin", "outsider")
    keys = {name: team.key(getattr(team, name)) for name in usual}
    for name in ("revoked", "expired", "busy", "demoted", "many"):
        keys[name] = team.key(team.person(name, Tier.MEMBER))
    keys["hasty"] = team.key(team.person("hasty", Tier.CONTRIBUTOR))
    keys["read_only"] = team.key(team.member, [Scope.READ])
    keys["observer"] = team.key(team.member, [Scope.WRITE_OBSERVATIONS])
    ids = {"workspace": team.workspace.id, "other": team.other_team.workspace.id, "subcortex": team.subcortex.id}
    return {"keys": keys, **ids}
