from datetime import datetime
from typing import Any, TypedDict

from rest_framework import serializers

from artifacts.past.changes import ChangeKind, changes_between, describe
from cortex.accounts.models import Scope, Workspace
from cortex.api import fields
from cortex.api.endpoint import operation
from cortex.api.envelope import Paged
from cortex.api.resources.artifact_base import ArtifactEndpoint


class CanonChange(TypedDict):
    kind: ChangeKind
    occurred_at: datetime
    artifact_id: str
    key: str
    title: str
    version: int
    previous_version: int | None
    successor_id: str | None


class Period(fields.PageQuery):
    since = serializers.CharField(required=False, help_text="A date or timestamp. Changes after it are listed.")
    until = serializers.CharField(required=False, help_text="A date or timestamp. The default is now.")


class Changes(ArtifactEndpoint):
    @operation("listCanonChanges", Scope.READ, query=Period)
    def get(self, workspace_id: str, cursor: str, limit: int, since: str = "", until: str = "") -> Paged[CanonChange]:
        """List what changed in the canon between two dates."""
        workspace = Workspace.objects.fetch(self.actor, workspace_id)
        return Paged(changes_between(self.actor, workspace, since, until, cursor=cursor, limit=limit), _shape)


def _shape(row: Any) -> CanonChange:
    change = describe(row)
    return {
        "kind": change.kind,
        "occurred_at": row.occurred_at,
        "artifact_id": row.artifact_id,
        "key": row.artifact.key,
        "title": change.title,
        "version": change.version,
        "previous_version": change.previous_version,
        "successor_id": row.successor_id,
    }
