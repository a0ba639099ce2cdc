"""What members and programs say about an artifact: evidence, votes and verifications."""

from typing import Any

from artifacts import limits
from artifacts.actions.evidence import add_evidence
from artifacts.actions.verify import verify
from artifacts.actions.vote import VALUES, vote
from artifacts.models import Verification
from artifacts.selectors import evidence_of
from cortex.accounts.models import Scope
from cortex.api import fields
from cortex.api.endpoint import operation
from cortex.api.resources.artifact_base import ArtifactAnswer, ArtifactEndpoint, NewEvidenceLink, Versioned
from cortex.api.shapes import evidence as shapes
from cortex.api.shapes.artifacts import CastVote


class NewEvidence(Versioned):
    evidence_links = fields.Array(child=NewEvidenceLink(), min_length=1, max_length=limits.MAX_EVIDENCE_PER_ADD)


class Evidence(ArtifactEndpoint):
    @operation("listEvidence", Scope.READ)
    def get(self, artifact_id: str) -> list[shapes.Evidence]:
        """List an artifact's evidence."""
        return [shapes.evidence(item) for item in evidence_of(self.actor, self.fetch(artifact_id))]

    @operation("addEvidence", Scope.WRITE_OBSERVATIONS, Scope.WRITE_ARTIFACTS, body=NewEvidence)
    def post(self, artifact_id: str, **values: Any) -> shapes.AddedEvidence:
        """Add evidence.

        A link that the artifact has already is not added again, nor counted in `added`.
        """
        added = add_evidence(actor=self.actor, artifact_id=artifact_id, **values)
        links = [shapes.evidence_link(item) for item in evidence_of(self.actor, self.fetch(artifact_id))]
        return {"added": len(added), "evidence_links": links}


class Ballot(Versioned):
    value = fields.Choice(VALUES, help_text="0 takes a vote back.")


class Vote(ArtifactEndpoint):
    @operation("vote", Scope.WRITE_ARTIFACTS, body=Ballot)
    def post(self, value: int, **values: Any) -> CastVote:
        """Vote on the latest version."""
        artifact = vote(actor=self.actor, value=value, **values)
        return {"artifact_id": artifact.id, "value": value, "new_score": artifact.vote_score}


class Finding(Versioned):
    status = fields.Choice(Verification.Outcome.values)
    evidence_link = fields.String(limits.EVIDENCE_REF, help_text="An ID, or an http or https address.")
    notes = fields.OptionalString(limits.REMARK)
    version = fields.Integer(required=False, help_text="The version that was checked. By default, the latest.")


class Verify(ArtifactEndpoint):
    @operation("verify", Scope.WRITE_ARTIFACTS, body=Finding)
    def post(self, **values: Any) -> ArtifactAnswer:
        """Record that the text was found right or wrong."""
        return self.answer(verify(actor=self.actor, **values))
