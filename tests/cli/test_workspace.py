from artifacts.models import Artifact
from cortex.accounts.models import Workspace


def test_a_new_workspace_has_a_general_subcortex_and_is_listed(cortex):
    cortex("workspace add acme --name 'Acme \x1b[2JLabs'")
    workspace = Workspace.objects.get()
    assert [subcortex.slug for subcortex in workspace.subcortexes.all()] == ["general"]
    assert cortex("workspace list").stdout.splitlines()[1].split() == ["acme", workspace.id, "0", "Acme", "[2JLabs"]


def test_a_taken_or_malformed_slug_is_refused_in_one_line(cortex):
    cortex("workspace add acme")
    assert "exists already" in cortex("workspace add ACME", status=1).stderr
    assert "slug" in cortex("workspace add 'a b'", status=1).stderr


def test_demo_adds_samples_once_and_they_are_never_the_default_workspace(cortex):
    cortex("workspace add acme")
    assert "Added" in cortex("demo").stdout
    assert "already" in cortex("demo").stdout
    assert Artifact.objects.count() == 12
    assert "in acme" in cortex("user add ada --tier 2").stdout
    cortex("demo --remove")
    assert [workspace.slug for workspace in Workspace.objects.all()] == ["acme"]
    assert "no samples" in cortex("demo --remove").stdout
