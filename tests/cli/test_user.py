import pytest

from artifacts.models import Artifact
from cortex.accounts.models import Membership, Principal

PASSWORD = "seven green ladders"


@pytest.mark.parametrize(
    "sent",
    [PASSWORD.encode(), f"{PASSWORD}\n".encode(), f"\ufeff{PASSWORD}\r\n".encode(), f"{PASSWORD}\r\n".encode("utf-16")],
)
def test_a_password_is_read_however_the_shell_sends_it(cortex, team, sent):
    cortex("user add Ada --tier 2 --email ada@example.com --password-stdin", input=sent)
    assert Principal.objects.get(handle="ada", email="ada@example.com").check_password(PASSWORD)


def test_adding_again_changes_only_what_is_named(cortex, team):
    cortex("user add ada --tier 2 --clearance --email ada@example.com --password-stdin", input=PASSWORD)

    assert "T3 steward with clearance" in cortex("user add ada --tier 3").stdout
    assert Principal.objects.get(email="ada@example.com").check_password(PASSWORD)

    cortex("user add ada --tier 3 --no-clearance --password-stdin", input="eight blue kettles")
    assert Principal.objects.get(handle="ada").check_password("eight blue kettles")
    assert cortex("user list").stdout.splitlines()[1].split()[:5] == ["ada", "acme", "human", "3", "no"]


def test_an_existing_handle_joins_a_second_workspace(cortex, team):
    cortex("user add bot --tier 1 --agent")
    cortex("workspace add beta")
    assert "acme, beta" in cortex("user add bot --tier 2", status=1).stderr
    cortex("user add bot --tier 2 --workspace beta")
    memberships = Membership.objects.filter(principal__kind="agent")
    assert dict(memberships.values_list("workspace__slug", "tier")) == {"acme": 1, "beta": 2}
    assert "acme" not in cortex("user list --workspace beta").stdout


def test_the_first_admin_is_announced_once_and_gets_what_nobody_owned(cortex, team):
    team.artifact()
    Artifact.objects.update(owner=Principal.objects.system())
    assert "first admin" not in cortex("user add ada --tier 3").stdout
    assert "first admin" in cortex("user add ada --tier 4").stdout
    assert Artifact.objects.get().owner.handle == "ada"
    assert "first admin" not in cortex("user add ada --tier 4").stdout
    assert "first admin" not in cortex("user add bob --tier 4").stdout


@pytest.mark.parametrize(
    ("line", "input", "cause"),
    [
        ("user add ada --tier 2 --workspace nowhere", None, "no workspace nowhere"),
        ("user add system --tier 2", None, "taken"),
        ("user add ada --tier 2 --email nonsense", None, "email"),
        ("user add ada --tier 2 --agent --password-stdin", PASSWORD, "not a password"),
        ("user add member --tier 3 --agent", None, "is a person"),
        ("user add member --tier 3 --password-stdin", "", "blank"),
        ("user add member --tier 3 --password-stdin", "one line\nand another", "single line"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(cortex, team, line, input, cause):
    member = team.member
    assert cause in cortex(line, input=input, status=1).stderr
    assert list(Membership.objects.values_list("principal_id", "tier")) == [(member.id, 2)]
