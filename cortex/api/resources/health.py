from typing import Any, cast

from artifacts import limits
from artifacts.actions.checks import report_check, retire_check
from artifacts.actions.intervals import set_review_intervals
from artifacts.health.checks import checks_of
from artifacts.health.intervals import review_intervals
from artifacts.models import Artifact, Check
from cortex.accounts.models import Scope, Workspace
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.resources.artifact_base import ArtifactEndpoint
from cortex.api.shapes import health as shapes
from cortex.observations.actions import SUMMARY


def _days() -> fields.Integer:
    return fields.Integer(max_value=limits.MAX_DAYS, required=False, allow_null=True)


class NewCheckResult(fields.Body):
    name = fields.String(limits.CHECK_NAME)
    outcome = fields.Choice(Check.Outcome.values)
    summary_md = fields.OptionalString(SUMMARY.at_least(0))
    url = fields.OptionalString(limits.CHECK_URL)
    commit = fields.OptionalString(limits.CHECK_COMMIT)
    asset_ids = fields.Array(child=fields.Id(), max_length=limits.MAX_EVIDENCE_PER_ADD, required=False)
    valid_for_days = _days()


class Checks(ArtifactEndpoint):
    @operation("listChecks", Scope.READ)
    def get(self, artifact_id: str) -> list[shapes.Check]:
        """List an artifact's checks, with their recent results."""
        return [shapes.check(row) for row in checks_of(self.fetch(artifact_id))]

    @operation("reportCheck", Scope.WRITE_OBSERVATIONS, Scope.WRITE_ARTIFACTS, body=NewCheckResult, status=201)
    def post(self, **values: Any) -> shapes.Check:
        """Report a check's result.

        It replaces the caller's previous result of that name among the evidence links.
        """
        check = report_check(actor=self.actor, **values)
        return next(shapes.check(row) for row in checks_of(check.artifact) if row.check == check)


class OneCheck(ArtifactEndpoint):
    @operation("retireCheck", Scope.REVIEW, Scope.WRITE_ARTIFACTS)
    def delete(self, **values: Any) -> None:
        """Retire a check, as the artifact's owner or a steward."""
        retire_check(actor=self.actor, **values)


class ReviewIntervalsChange(fields.Body):
    def get_fields(self) -> dict[str, Any]:
        return {type: _days() for type in Artifact.Type.values}


class ReviewIntervals(Endpoint):
    @operation("getReviewIntervals", Scope.READ)
    def get(self, workspace_id: str) -> shapes.ReviewIntervals:
        """Read the days between reviews, by type."""
        return cast(shapes.ReviewIntervals, review_intervals(Workspace.objects.fetch(self.actor, workspace_id)))

    @operation("updateReviewIntervals", Scope.ADMIN, body=ReviewIntervalsChange)
    def patch(self, workspace_id: str, **intervals: int | None) -> shapes.ReviewIntervals:
        """Change the days between reviews."""
        workspace = set_review_intervals(actor=self.actor, workspace_id=workspace_id, intervals=intervals)
        return cast(shapes.ReviewIntervals, review_intervals(workspace))
