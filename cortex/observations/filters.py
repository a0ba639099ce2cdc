from cortex.core.filters import AnyOf, Filters
from cortex.core.sensitivity import Sensitivity
from cortex.observations.models import Observation


class ObservationFilters(Filters):
    workspace_id = AnyOf()
    type = AnyOf(choices=Observation.Type.choices)
    created_by_id = AnyOf()
    sensitivity = AnyOf(choices=Sensitivity.choices)
    tag = AnyOf("tags", "overlap")
