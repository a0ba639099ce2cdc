"""Who may see what. Every read starts from `visible_to(actor)` or `fetch(actor, id)`."""

from typing import TYPE_CHECKING, Any, Self, TypeVar

from django.db import models
from django.db.models import Q

from cortex.core.errors import bad_reference, not_found
from cortex.core.sensitivity import Sensitivity

if TYPE_CHECKING:
    from cortex.accounts.actor import Actor

RowT = TypeVar("RowT", bound=models.Model, covariant=True)


class WorkspaceQuerySet(models.QuerySet[RowT]):
    """Rows that every member of their workspace may see."""

    def in_workspaces_of(self, actor: "Actor") -> Self:
        return self.all() if actor.is_system else self.filter(workspace_id__in=list(actor.memberships))

    def visible_to(self, actor: "Actor") -> Self:
        return self.in_workspaces_of(actor)

    def locked(self) -> Self:
        # NO KEY lets others go on inserting rows that point at this one.
        return self.select_for_update(of=["self"], no_key=True)

    def fetch(self, actor: "Actor", id: str) -> RowT:
        """The row with this ID. Another workspace's row is refused exactly like a missing one."""
        try:
            return self.in_workspaces_of(actor)._with_id(id).get()
        except self.model.DoesNotExist:  # type: ignore[attr-defined]
            raise not_found(self._noun) from None

    def referenced(self, actor: "Actor", id: str, *, field: str, **conditions: Any) -> RowT:
        """Like `fetch`, for an ID that a request names in one of its fields."""
        try:
            return self.visible_to(actor)._with_id(id).get(**conditions)
        except self.model.DoesNotExist:  # type: ignore[attr-defined]
            raise bad_reference(field, f"No such {self._noun}.") from None

    def _with_id(self, id: str) -> Self:
        # The driver raises an error for a NUL or a lone surrogate, where we want no match.
        return self.filter(pk=id) if id.isprintable() else self.none()

    @property
    def _noun(self) -> str:
        return str(self.model._meta.verbose_name)


class ContentQuerySet(WorkspaceQuerySet[RowT]):
    """Rows that carry a sensitivity as well."""

    def visible_to(self, actor: "Actor") -> Self:
        rows = self.in_workspaces_of(actor)
        cleared = [id for id in actor.memberships if actor.is_cleared(id)]
        if actor.is_system or len(cleared) == len(actor.memberships):
            return rows
        return rows.filter(Q(sensitivity=Sensitivity.NORMAL) | Q(workspace_id__in=cleared))

    def fetch(self, actor: "Actor", id: str) -> RowT:
        row: Any = super().fetch(actor, id)
        actor.require_clearance_for(row.workspace_id, row.sensitivity)
        return row  # type: ignore[no-any-return]
