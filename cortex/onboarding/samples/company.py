"""The sample workspace, its people and its subcortexes."""

from dataclasses import dataclass
from itertools import count

from cortex.accounts.actions.members import add_member
from cortex.accounts.actions.principals import create_principal
from cortex.accounts.actions.subcortexes import create_subcortex, update_subcortex
from cortex.accounts.actions.workspaces import DEFAULT_SUBCORTEX, create_workspace
from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal, Subcortex, Tier, Workspace

HUMAN, AGENT = Principal.Kind.HUMAN, Principal.Kind.AGENT

# Nobody here is an admin, or they would become the installation's first one.
PEOPLE = (
    # key, name, tier, clearance, kind
    ("maya", "Maya Okafor", Tier.STEWARD, True, HUMAN),
    ("jonas", "Jonas Lindqvist", Tier.STEWARD, False, HUMAN),
    ("priya", "Priya Raman", Tier.MEMBER, True, HUMAN),
    ("tomas", "Tomás Ferreira", Tier.MEMBER, False, HUMAN),
    ("wen", "Wen Zhao", Tier.CONTRIBUTOR, False, HUMAN),
    ("ruth", "Ruth Adler", Tier.READER, False, HUMAN),
    ("ci", "Build Bot", Tier.CONTRIBUTOR, False, AGENT),
)
SUBCORTEXES = (
    # slug, steward, description
    ("fleet", "maya", "Bikes, locks and docks, and the data that they send."),
    ("payments", "maya", "Fares, charges and refunds."),
    ("operations", "jonas", "Being on call, and learning from incidents."),
)


@dataclass(frozen=True)
class Company:
    workspace: Workspace
    people: dict[str, Actor]
    subcortexes: dict[str, Subcortex]


def found(founder: Actor) -> Company:
    slug = _free("sample", taken=set(Workspace.objects.values_list("slug", flat=True)))
    workspace = create_workspace(actor=founder, slug=slug, name="Pedalwick (sample)", is_sample=True)
    admin = Actor.of(founder.principal)
    people = {row[0]: _hire(admin, workspace, *row) for row in PEOPLE}
    subcortexes = {
        slug: create_subcortex(
            actor=admin, workspace_id=workspace.id, slug=slug, description_md=about, steward_ids=[people[steward].id]
        )
        for slug, steward, about in SUBCORTEXES
    }
    subcortexes[DEFAULT_SUBCORTEX] = update_subcortex(
        actor=admin,
        subcortex_id=workspace.subcortexes.get(slug=DEFAULT_SUBCORTEX).id,
        description_md="Sample content about an invented bike-share operator.",
        steward_ids=[people["jonas"].id],
    )
    return Company(workspace, people, subcortexes)


def _hire(admin: Actor, workspace: Workspace, key: str, name: str, tier: Tier, has_clearance: bool, kind: str) -> Actor:
    """With neither a password nor an address, a sample person has no way to sign in."""
    real_handles = Principal.objects.filter(is_sample=False).values_list("handle", flat=True)
    handle = _free(f"sample.{key}", taken=set(real_handles))
    # Someone who was added to a real workspace has outlived earlier samples.
    if person := Principal.objects.filter(handle=handle).first():
        add_member(actor=admin, workspace_id=workspace.id, handle=handle, tier=tier, has_clearance=has_clearance)
    else:
        person = create_principal(
            actor=admin,
            workspace_id=workspace.id,
            handle=handle,
            display_name=f"{name} (sample)",
            kind=kind,
            tier=tier,
            has_clearance=has_clearance,
            is_sample=True,
        )
    return Actor.of(person)


def _free(name: str, *, taken: set[str]) -> str:
    candidates = (name if number == 1 else f"{name}-{number}" for number in count(1))
    return next(candidate for candidate in candidates if candidate not in taken)
