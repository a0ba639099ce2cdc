from typing import Any

from rest_framework import serializers

from artifacts import selectors
from artifacts.actions.edit import restore_version
from artifacts.history import history_of
from cortex.accounts.models import Scope
from cortex.api import fields
from cortex.api.endpoint import operation
from cortex.api.resources.artifact_base import ArtifactAnswer, ArtifactEndpoint, Versioned, version_choice
from cortex.api.shapes import history as shapes


class Versions(ArtifactEndpoint):
    @operation("listVersions", Scope.READ)
    def get(self, artifact_id: str) -> list[shapes.Version]:
        """List an artifact's versions, newest first."""
        return [shapes.version(row) for row in selectors.version_list(self.fetch(artifact_id))]


class DiffQuery(serializers.Serializer[Any]):
    def get_fields(self) -> dict[str, Any]:  # "from" can't be an attribute's name.
        return {
            "from": version_choice("A number, `accepted` or `latest`. By default, the version before `to`."),
            "to": version_choice("A number, `accepted` or `latest` (the default)."),
        }


class Diff(ArtifactEndpoint):
    @operation("diffVersions", Scope.READ, query=DiffQuery)
    def get(self, artifact_id: str, **ends: str) -> shapes.Diff:
        """Compare two versions."""
        artifact = self.fetch(artifact_id)
        new = selectors.named_version(artifact, ends.get("to", "latest"), "to")
        old = selectors.named_version(artifact, ends.get("from", str(max(new.number - 1, 1))), "from")
        return shapes.diff(old, new)


class History(ArtifactEndpoint):
    @operation("getHistory", Scope.READ)
    def get(self, artifact_id: str) -> list[shapes.HistoryEntry]:
        """List an artifact's moves, edits, verifications and changes of evidence, oldest first."""
        return [shapes.history_entry(entry) for entry in history_of(self.actor, self.fetch(artifact_id))]


class Restoration(Versioned):
    version = fields.Integer()


class Restore(ArtifactEndpoint):
    @operation("restoreVersion", Scope.WRITE_ARTIFACTS, body=Restoration)
    def post(self, **values: Any) -> ArtifactAnswer:
        """Make an earlier text the latest, as a new version."""
        return self.answer(restore_version(actor=self.actor, **values))
