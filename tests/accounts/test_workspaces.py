from cortex.accounts.actions.principals import create_principal
from cortex.accounts.actions.subcortexes import create_subcortex
from cortex.accounts.actions.workspaces import create_workspace, update_workspace
from cortex.accounts.actor import Actor
from cortex.accounts.models import Subcortex
from tests.refusals import refused


def test_the_first_admin_administers_command_line_workspaces_made_before_and_after(db):
    system = Actor.system()
    create_workspace(actor=system, slug="before")
    home = create_workspace(actor=system, slug="home")
    create_principal(actor=system, workspace_id=home.id, handle="bot", tier=4, kind="agent")
    first = create_principal(actor=system, workspace_id=home.id, handle="ada", tier=4)
    second = create_principal(actor=system, workspace_id=home.id, handle="bob", tier=4)
    create_workspace(actor=system, slug="after")
    create_workspace(actor=Actor.of(second), slug="bobs")

    assert dict(first.memberships.values_list("workspace__slug", "tier")) == {"before": 4, "home": 4, "after": 4}
    assert dict(second.memberships.values_list("workspace__slug", "tier")) == {"home": 4, "bobs": 4}


def test_only_a_human_admin_creates_a_workspace(team):
    with refused("AUTHZ_TRUST_TIER_REQUIRED"):
        create_workspace(actor=team.steward, slug="mine")
    with refused("AUTHZ_FORBIDDEN"):
        create_workspace(actor=team.agent, slug="mine")


def test_only_an_admin_changes_settings_and_adds_subcortexes(team):
    with refused("AUTHZ_TRUST_TIER_REQUIRED"):
        update_workspace(actor=team.steward, workspace_id=team.workspace.id, name="Mine")
    with refused("AUTHZ_TRUST_TIER_REQUIRED"):
        create_subcortex(actor=team.steward, workspace_id=team.workspace.id, slug="billing")
    with refused("VALIDATION_ERROR", "time_zone"):
        update_workspace(actor=team.admin, workspace_id=team.workspace.id, time_zone="Mars/Olympus")
    with refused("CONFLICT_DUPLICATE", "slug"):
        create_subcortex(actor=team.admin, workspace_id=team.workspace.id, slug="General")


def test_an_id_that_could_not_be_stored_is_simply_unknown(team):
    for id in ("a\x00b", "\ud800"):
        with refused("RESOURCE_NOT_FOUND"):
            Subcortex.objects.fetch(team.admin, id)
        with refused("REF_INVALID_REFERENCE", "subcortex_id"):
            team.artifact(subcortex_id=id)
