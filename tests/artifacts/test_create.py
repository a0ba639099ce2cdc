import pytest

from artifacts.actions.delete import delete_draft
from artifacts.models import Artifact
from artifacts.references import Reference
from cortex.accounts.actions.subcortexes import create_subcortex, update_subcortex
from tests.refusals import refused


@pytest.mark.parametrize(
    ("field", "fits", "too_much"),
    [
        ("title", "t" * 10, "t" * 9),
        ("title", "é" * 300, "é" * 301),
        ("body_md", "b" * 50, "b" * 49),
        ("body_md", "word " * 20_000, "word " * 20_000 + "s"),
        ("summary_md", "s" * 2000, "s" * 2001),
        ("tags", ["t" * 50], ["t" * 51]),
        ("tags", [f"t{n}" for n in range(20)], [f"t{n}" for n in range(21)]),
        ("type", "glossary", "memo"),
        ("sensitivity", "normal", "secret"),
        ("dialect", "mkdocs", "rst"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_each_field_is_taken_up_to_its_limit(team, field, fits, too_much):
    with refused("VALIDATION_ERROR", field):
        team.artifact(**{field: too_much})
    assert not Artifact.objects.exists()
    artifact = team.artifact(**{field: fits})
    assert getattr(artifact.latest_version if field == "body_md" else artifact, field) == fits


def test_creating_takes_fifty_links(team):
    links = [Reference("url", f"https://example.com/{n}") for n in range(51)]
    with refused("VALIDATION_ERROR", "evidence_links"):
        team.artifact(evidence_links=links)
    assert team.artifact(evidence_links=links[:50]).evidence.count() == 50


def test_numbers_count_up_per_subcortex_and_type_and_are_not_reused(team):
    other = create_subcortex(actor=team.admin, workspace_id=team.workspace.id, slug="billing")
    made = [team.artifact(), team.artifact(), team.artifact(type="spec"), team.artifact(subcortex_id=other.id)]
    assert [artifact.key for artifact in made] == ["ADR-0001", "ADR-0002", "SPEC-0001", "ADR-0001"]
    delete_draft(actor=team.owner, artifact_id=made[1].id)
    assert team.artifact().key == "ADR-0003"


def test_an_archived_subcortex_takes_nothing_new(team):
    update_subcortex(actor=team.admin, subcortex_id=team.subcortex.id, status="archived")
    with refused("BIZ_SUBCORTEX_NOT_ACTIVE"):
        team.artifact()


def test_an_owner_must_be_able_to_edit(team):
    with refused("VALIDATION_ERROR", "owner_id"):
        team.artifact(owner_id=team.contributor.id)
    artifact = team.artifact(owner_id=team.member.id)
    assert (artifact.owner_id, artifact.created_by_id) == (team.member.id, team.owner.id)
