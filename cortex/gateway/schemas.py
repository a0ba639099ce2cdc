"""JSON schemas, from the definitions that check each request and build each answer."""

from functools import cache
from typing import Any

from pydantic import BaseModel, TypeAdapter
from pydantic.json_schema import CoreModeRef, CoreRef, DefsRef, GenerateJsonSchema, JsonSchemaValue

from cortex.assets.models import Asset, AssetVersion, Binding, Projection
from cortex.core.errors import Code
from cortex.core.sensitivity import Sensitivity
from cortex.gateway.methods import METHODS
from cortex.gateway.notifications import Notification
from cortex.gateway.params import ArtifactUploadChunkHeader, ProjectionKind
from cortex.gateway.shapes import ArtifactDownloadChunkHeader, ArtifactSummary, Error

_ENUMS: dict[type, str] = {
    AssetVersion.Kind: "ArtifactKind",
    Asset.Status: "ArtifactStatus",
    Asset.CreatorKind: "ArtifactCreatedByKind",
    Binding.Kind: "ArtifactBindingKind",
    Binding.Direction: "ArtifactBindingDirection",
    Projection.Status: "ArtifactProjectionStatus",
    Sensitivity: "Sensitivity",
    Code: "ErrorCode",
}
_BY_PATH = {f"{enum.__module__}.{enum.__qualname__}": name for enum, name in _ENUMS.items()}


class _WithProtocolNames(GenerateJsonSchema):
    """Otherwise a generated client gets two types called `Kind`, or one that is named after our modules."""

    def get_defs_ref(self, core_mode_ref: CoreModeRef) -> DefsRef:
        ref, mode = core_mode_ref
        return super().get_defs_ref((CoreRef(_BY_PATH.get(ref.partition(":")[0], ref)), mode))


@cache
def catalogue() -> dict[str, Any]:
    """Each schema stands alone, under its name. The other members say which one applies to what."""
    notifications = Notification.__subclasses__()
    models: list[type[BaseModel]] = [ArtifactSummary, ArtifactUploadChunkHeader, ArtifactDownloadChunkHeader, Error]
    models += [*notifications, *(model for method in METHODS.values() for model in (method.takes, method.gives))]
    types: dict[str, Any] = {model.__name__: model for model in models}
    types |= {name: enum for enum, name in _ENUMS.items()} | {"ArtifactProjectionKind": ProjectionKind}
    return {
        "methods": {
            name: {"params": method.takes.__name__, "result": method.gives.__name__} for name, method in METHODS.items()
        },
        "notifications": {model.method: model.__name__ for model in notifications},
        "frames": {"ARTU": ArtifactUploadChunkHeader.__name__, "ARTD": ArtifactDownloadChunkHeader.__name__},
        "error": Error.__name__,
        "schemas": {name: _schema(name, described) for name, described in types.items()},
    }


def _schema(name: str, described: Any) -> JsonSchemaValue:
    schema = TypeAdapter(described).json_schema(schema_generator=_WithProtocolNames)
    for inner_name, inner in schema.get("$defs", {}).items():
        inner["title"] = inner_name
    return {"$schema": GenerateJsonSchema.schema_dialect, **schema, "title": name}
