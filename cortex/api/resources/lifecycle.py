"""The moves. Where a route takes either scope, a steward's part needs `review` and an author's `write:artifacts`."""

from typing import Any

from artifacts import limits
from artifacts.actions import curate, moves, revisions
from artifacts.actions.accept import accept
from artifacts.actions.supersede import reinstate, supersede
from cortex.accounts.models import Scope
from cortex.api import fields
from cortex.api.endpoint import operation
from cortex.api.resources.artifact_base import ArtifactAnswer, ArtifactEndpoint, TextChange, Versioned
from cortex.api.shapes import artifacts as shapes

STEWARD_OR_AUTHOR = (Scope.REVIEW, Scope.WRITE_ARTIFACTS)


class WithReason(Versioned):
    reason = fields.OptionalString(limits.REMARK)


class WithNotes(Versioned):
    notes = fields.OptionalString(limits.REMARK)


class Succession(WithReason):
    successor_id = fields.Id()


class Confirmation(WithNotes):
    review_by_date = fields.Date(required=False, allow_null=True, help_text="When to look at it next.")


class NewOwner(Versioned):
    owner_id = fields.Id()


class Propose(ArtifactEndpoint):
    @operation("propose", Scope.WRITE_ARTIFACTS, body=Versioned)
    def post(self, **values: Any) -> ArtifactAnswer:
        """Put a draft up for review."""
        return self.answer(moves.propose(actor=self.actor, **values))


class RequestChanges(ArtifactEndpoint):
    @operation("requestChanges", *STEWARD_OR_AUTHOR, body=WithReason)
    def post(self, **values: Any) -> ArtifactAnswer:
        """Return a proposal to draft, as a steward or as its owner."""
        return self.answer(moves.request_changes(actor=self.actor, **values))


class Accept(ArtifactEndpoint):
    @operation("accept", Scope.REVIEW, body=WithNotes)
    def post(self, **values: Any) -> ArtifactAnswer:
        """Accept a proposal or a pending revision.

        Send `expected_version` to accept only the text that you read. It needs evidence.
        """
        return self.answer(accept(actor=self.actor, **values))


class Reject(ArtifactEndpoint):
    @operation("reject", Scope.REVIEW, body=WithReason)
    def post(self, **values: Any) -> ArtifactAnswer:
        """Reject a proposal."""
        return self.answer(moves.reject(actor=self.actor, **values))


class Deprecate(ArtifactEndpoint):
    @operation("deprecate", *STEWARD_OR_AUTHOR, body=WithReason)
    def post(self, **values: Any) -> ArtifactAnswer:
        """Retire accepted text as a steward, or one's own draft."""
        return self.answer(moves.deprecate(actor=self.actor, **values))


class Supersede(ArtifactEndpoint):
    @operation("supersede", Scope.REVIEW, body=Succession)
    def post(self, **values: Any) -> shapes.Supersession:
        """Replace an artifact by an accepted one."""
        old = supersede(actor=self.actor, **values)
        rows = shapes.summary_rows(self.actor)
        return {
            "superseded": shapes.summary(rows.fetch(self.actor, old.id)),
            "successor": shapes.summary(rows.fetch(self.actor, values["successor_id"])),
        }


class Revisions(ArtifactEndpoint):
    @operation("suggestRevision", Scope.WRITE_ARTIFACTS, body=TextChange)
    def post(self, **values: Any) -> ArtifactAnswer:
        """Suggest a change to accepted text."""
        return self.answer(revisions.suggest_revision(actor=self.actor, **values))


class DeclineRevision(ArtifactEndpoint):
    @operation("declineRevision", *STEWARD_OR_AUTHOR, body=WithReason)
    def post(self, **values: Any) -> ArtifactAnswer:
        """Decline a pending revision as a steward, or withdraw one's own."""
        return self.answer(revisions.decline_revision(actor=self.actor, **values))


class Reinstate(ArtifactEndpoint):
    @operation("reinstate", Scope.REVIEW, body=WithReason)
    def post(self, **values: Any) -> ArtifactAnswer:
        """Undo a supersession or a deprecation."""
        return self.answer(reinstate(actor=self.actor, **values))


class Review(ArtifactEndpoint):
    @operation("review", *STEWARD_OR_AUTHOR, body=Confirmation)
    def post(self, **values: Any) -> ArtifactAnswer:
        """Confirm that accepted text still holds, as a steward or as its owner."""
        return self.answer(moves.review(actor=self.actor, **values))


class Pin(ArtifactEndpoint):
    @operation("pin", Scope.REVIEW, body=Versioned)
    def post(self, **values: Any) -> ArtifactAnswer:
        """Pin an artifact in its subcortex."""
        return self.answer(curate.set_pinned(actor=self.actor, is_pinned=True, **values))

    @operation("unpin", Scope.REVIEW, body=Versioned)
    def delete(self, **values: Any) -> ArtifactAnswer:
        """Unpin an artifact."""
        return self.answer(curate.set_pinned(actor=self.actor, is_pinned=False, **values))


class Owner(ArtifactEndpoint):
    @operation("reassign", Scope.REVIEW, body=NewOwner)
    def post(self, **values: Any) -> ArtifactAnswer:
        """Give an artifact to another owner."""
        return self.answer(curate.reassign(actor=self.actor, **values))
