"""JSON schemas, from the definitions that check each request and build each answer."""

from functools import cache
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

from cortex.gateway.methods import METHODS
from cortex.gateway.notifications import Notification
from cortex.gateway.params import ArtifactUploadChunkHeader
from cortex.gateway.shapes import ArtifactDownloadChunkHeader, ArtifactSummary, Error


@cache
def catalogue() -> dict[str, Any]:
    """Each schema stands alone, under its name. The other members say which one applies to what."""
    notifications = Notification.__subclasses__()
    models: list[type[BaseModel]] = [ArtifactSummary, ArtifactUploadChunkHeader, ArtifactDownloadChunkHeader, Error]
    models += [*notifications, *(model for method in METHODS.values() for model in (method.takes, method.gives))]
    dialect = {"$schema": GenerateJsonSchema.schema_dialect}
    return {
        "methods": {
            name: {"params": method.takes.__name__, "result": method.gives.__name__} for name, method in METHODS.items()
        },
        "notifications": {model.method: model.__name__ for model in notifications},
        "frames": {"ARTU": ArtifactUploadChunkHeader.__name__, "ARTD": ArtifactDownloadChunkHeader.__name__},
        "error": Error.__name__,
        "schemas": {model.__name__: dialect | model.model_json_schema() for model in models},
    }
