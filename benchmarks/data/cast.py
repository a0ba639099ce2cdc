"""The workspace, its people and its subcortexes, made by the product's own actions."""

from dataclasses import dataclass

from benchmarks.data.prose import vocabulary
from cortex.accounts.actions.principals import create_principal
from cortex.accounts.actions.subcortexes import create_subcortex
from cortex.accounts.actions.workspaces import create_workspace
from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal, Subcortex, Tier, Workspace

TIERS = [Tier.ADMIN] * 2 + [Tier.STEWARD] * 10 + [Tier.MEMBER] * 38
SUBCORTEXES = 20
TAGS = 200


@dataclass(frozen=True)
class Cast:
    workspace: Workspace
    subcortexes: list[Subcortex]
    tags: list[str]
    people: list[Actor]
    cleared: list[Actor]
    stewards: list[Actor]
    """Admins too, and they come first."""
    agent: Actor

    @property
    def visitor(self) -> Actor:
        """Who makes the measured requests: a steward without clearance."""
        return next(steward for steward in self.stewards if steward not in self.cleared)


def assemble(password: str) -> Cast:
    system = Actor.system()
    workspace = create_workspace(actor=system, slug="bench", name="Benchmark")

    def join(handle: str, tier: Tier, **fields: object) -> Actor:
        return Actor.of(create_principal(actor=system, workspace_id=workspace.id, handle=handle, tier=tier, **fields))

    people = [join(f"person{n:02}", tier, has_clearance=n % 5 < 2) for n, tier in enumerate(TIERS)]
    stewards = [person for person, tier in zip(people, TIERS, strict=True) if tier >= Tier.STEWARD]
    subcortexes = [
        create_subcortex(
            actor=system,
            workspace_id=workspace.id,
            slug=f"area-{n:02}",
            steward_ids=[stewards[(n + step) % len(stewards)].id for step in (0, 5)],
        )
        for n in range(SUBCORTEXES)
    ]
    cast = Cast(
        workspace=workspace,
        subcortexes=subcortexes,
        tags=vocabulary()[3000 : 3000 + TAGS],
        people=people,
        cleared=[person for n, person in enumerate(people) if n % 5 < 2],
        stewards=stewards,
        agent=join("ci-agent", Tier.CONTRIBUTOR, kind=Principal.Kind.AGENT, has_clearance=True),
    )
    cast.visitor.principal.set_password(password)
    cast.visitor.principal.save(update_fields=["password"])
    return cast
