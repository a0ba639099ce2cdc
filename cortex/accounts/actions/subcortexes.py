from collections.abc import Sequence

from django.db import transaction

from cortex.accounts import names
from cortex.accounts.actor import Actor
from cortex.accounts.models import Membership, Principal, Subcortex, Tier, Workspace
from cortex.core.changes import UNSET, Unset, assign
from cortex.core.errors import bad_reference, duplicate
from cortex.core.validation import Text, clean_choice

DESCRIPTION = Text(0, 2000, multiline=True)


@transaction.atomic
def create_subcortex(
    *,
    actor: Actor,
    workspace_id: str,
    slug: str,
    name: str = "",
    description_md: str = "",
    steward_ids: Sequence[str] = (),
) -> Subcortex:
    workspace = Workspace.objects.locked().referenced(actor, workspace_id, field="workspace_id")
    actor.require_tier(workspace.id, Tier.ADMIN)
    slug = names.clean_slug(slug)
    if workspace.subcortexes.filter(slug=slug).exists():
        raise duplicate("slug", f"The subcortex {slug} exists already.")
    subcortex = Subcortex.objects.create(
        workspace=workspace,
        slug=slug,
        name=names.NAME.clean("name", name or names.name_from_slug(slug)),
        description_md=DESCRIPTION.clean("description_md", description_md),
    )
    _set_stewards(subcortex, steward_ids)
    actor.record("subcortex.created", subcortex)
    return subcortex


@transaction.atomic
def update_subcortex(
    *,
    actor: Actor,
    subcortex_id: str,
    name: str | Unset = UNSET,
    description_md: str | Unset = UNSET,
    status: str | Unset = UNSET,
    steward_ids: Sequence[str] | Unset = UNSET,
) -> Subcortex:
    subcortex: Subcortex = Subcortex.objects.locked().fetch(actor, subcortex_id)
    actor.require_tier(subcortex.workspace_id, Tier.ADMIN)
    changed = assign(
        subcortex,
        name=UNSET if name is UNSET else names.NAME.clean("name", name),
        description_md=UNSET if description_md is UNSET else DESCRIPTION.clean("description_md", description_md),
        status=UNSET if status is UNSET else clean_choice("status", status, Subcortex.Status),
    )
    subcortex.save(update_fields=changed)
    if steward_ids is not UNSET and set(steward_ids) != set(subcortex.stewards.values_list("id", flat=True)):
        _set_stewards(subcortex, steward_ids)
        changed.append("steward_ids")
    if changed:
        actor.record("subcortex.updated", subcortex, fields=changed)
    return subcortex


def _set_stewards(subcortex: Subcortex, steward_ids: Sequence[str]) -> None:
    eligible = Membership.objects.filter(
        workspace_id=subcortex.workspace_id,
        principal_id__in=steward_ids,
        principal__kind=Principal.Kind.HUMAN,
        tier__gte=Tier.STEWARD,
    )
    if eligible.count() != len(set(steward_ids)):
        raise bad_reference("steward_ids", "Each steward must be a person with tier T3 or higher in this workspace.")
    subcortex.stewards.set(Principal.objects.filter(id__in=steward_ids))
