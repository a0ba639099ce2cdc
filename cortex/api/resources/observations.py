from typing import Any

from cortex.accounts.models import Scope
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.envelope import Paged
from cortex.api.shapes import content as shapes
from cortex.assets.limits import MAX_FILES_PER_TURN
from cortex.core.pagination import NEWEST_FIRST, paginate
from cortex.observations.actions import MAX_BATCH, SUMMARY, TITLE, create_observation, create_observations
from cortex.observations.filters import ObservationFilters
from cortex.observations.models import Observation, with_asset_ids


class NewObservation(fields.Body):
    workspace_id = fields.Id()
    type = fields.Choice(Observation.Type.values)
    title = fields.String(TITLE)
    summary_md = fields.String(SUMMARY)
    sensitivity = fields.sensitivity()
    tags = fields.tags()
    metadata = fields.Object(required=False, allow_null=True)
    asset_ids = fields.Array(child=fields.Id(), max_length=MAX_FILES_PER_TURN, required=False)


class NewObservations(fields.Body):
    observations = fields.Array(child=NewObservation(), min_length=1, max_length=MAX_BATCH)


class Observations(Endpoint):
    @operation("listObservations", Scope.READ, query=fields.PageQuery, filters=ObservationFilters)
    def get(self, **page: Any) -> Paged[shapes.Observation]:
        """List observations, newest first."""
        visible = with_asset_ids(Observation.objects.visible_to(self.actor)).select_related("created_by")
        rows = ObservationFilters(self.request.query_params, visible).apply()
        return Paged(paginate(rows, NEWEST_FIRST, **page), shapes.observation)

    @operation("createObservation", Scope.WRITE_OBSERVATIONS, body=NewObservation, status=201)
    def post(self, **values: Any) -> shapes.Observation:
        """Post an observation."""
        return shapes.observation(create_observation(actor=self.actor, **values))


class Batch(Endpoint):
    @operation("createObservations", Scope.WRITE_OBSERVATIONS, body=NewObservations, status=201)
    def post(self, **values: Any) -> list[shapes.Observation]:
        """Post several observations. All are stored, or none."""
        return [shapes.observation(row) for row in create_observations(actor=self.actor, **values)]


class OneObservation(Endpoint):
    @operation("getObservation", Scope.READ)
    def get(self, observation_id: str) -> shapes.Observation:
        """Read an observation."""
        return shapes.observation(Observation.objects.select_related("created_by").fetch(self.actor, observation_id))
