"""What the routes under /artifacts share."""

from typing import Any, TypeVar

from rest_framework import serializers

from artifacts import limits
from artifacts.models import Artifact, EvidenceLink
from artifacts.references import Reference
from artifacts.selectors import fetch_artifact
from cortex.api import fields
from cortex.api.endpoint import Endpoint
from cortex.api.envelope import WithHeaders
from cortex.api.shapes import artifacts as shapes
from cortex.api.shapes.evidence import Evidence

ArtifactT = TypeVar("ArtifactT", bound=shapes.Artifact)
ArtifactAnswer = WithHeaders[shapes.Artifact]


class ArtifactEndpoint(Endpoint):
    def fetch(self, artifact_id: str) -> Artifact:
        return fetch_artifact(self.actor, artifact_id)

    def answer(self, artifact: Artifact) -> ArtifactAnswer:
        """The artifact as an action left it."""
        return tagged(shapes.detail(self.actor, fetch_artifact(self.actor, artifact.id, shapes.detail_rows)))


def tagged(artifact: ArtifactT) -> WithHeaders[ArtifactT]:
    return WithHeaders(artifact, {"ETag": f'"{artifact["version"]}"'})


class Versioned(fields.Body):
    expected_version = fields.Integer(
        required=False, allow_null=True, help_text="Refuse the change if this is no longer the latest version."
    )


class TextChange(Versioned):
    # The minimum lengths are left to the action, which spares text that was imported shorter.
    title = fields.String(limits.TITLE.at_least(1), required=False)
    body_md = fields.String(limits.BODY.at_least(0), required=False)
    summary_md = fields.OptionalString(limits.SUMMARY)
    version_note = fields.OptionalString(limits.VERSION_NOTE)


class NewEvidenceLink(fields.Body):
    ignored = frozenset(Evidence.__annotations__)

    type = fields.Choice(EvidenceLink.Type.values)
    ref = fields.String(limits.EVIDENCE_REF, help_text="An ID or, for `url`, an http or https address.")
    note = fields.OptionalString(limits.EVIDENCE_NOTE)

    def validate(self, attrs: dict[str, Any]) -> Reference:
        return Reference(**attrs)


def version_choice(help_text: str) -> serializers.RegexField:
    messages: dict[str, Any] = {"invalid": "Give a version number, `accepted` or `latest`."}
    return serializers.RegexField(
        r"^([1-9][0-9]{0,17}|accepted|latest)$", required=False, help_text=help_text, error_messages=messages
    )
