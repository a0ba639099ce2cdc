from cortex.accounts.authentication import actor_for_key
from cortex.accounts.models import ApiKey
from tests.refusals import refused


def test_only_the_key_is_printed_and_it_reads_and_writes_by_default(cortex, team):
    admin = team.admin
    actor = actor_for_key(cortex("token add admin").stdout.removesuffix("\n"))
    assert actor.id == admin.id
    assert actor.scopes == {"read", "write:observations", "write:threads", "write:artifacts"}


def test_scopes_and_expiry_can_be_chosen(cortex, team):
    secret = cortex(f"token add {team.steward.principal.handle} --scope read --scope review --days 7").stdout.strip()
    assert actor_for_key(secret).scopes == {"read", "review"}
    key = ApiKey.objects.get()
    assert round((key.expires_at - key.created_at).total_seconds() / 86_400) == 7


def test_a_key_is_revoked_by_its_id_or_by_itself_and_never_listed_whole(cortex, team):
    first, second = team.key(team.member), team.key(team.reader)
    cortex("token revoke " + cortex("token list member").stdout.splitlines()[1].split()[0])
    with refused("AUTH_REVOKED_TOKEN"):
        actor_for_key(first)
    listing = cortex("token list").stdout
    assert [line.split()[3] for line in listing.splitlines()] == ["STATE", "revoked", "active"]
    assert second not in listing
    cortex(f"token revoke {second}")
    with refused("AUTH_REVOKED_TOKEN"):
        actor_for_key(second)


def test_unknown_names_are_refused(cortex, team):
    assert "nobody" in cortex("token add nobody", status=1).stderr
    assert "write:threads" in cortex(f"token add {team.member.principal.handle} --scope write", status=1).stderr
    assert "No such API key" in cortex("token revoke key_1", status=1).stderr
    assert not ApiKey.objects.exists()
