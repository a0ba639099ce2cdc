"""The methods. A handler's annotations name its params and its result."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, get_type_hints

from pydantic import BaseModel

from cortex.accounts.models import Scope
from cortex.assets.scopes import ANY_WRITE
from cortex.gateway import params
from cortex.gateway.call import Call
from cortex.gateway.methods import downloads, reading, uploads, writing


@dataclass(frozen=True)
class Method:
    handler: Callable[[Call, Any], BaseModel]
    scopes: tuple[Scope, ...] = (Scope.READ,)  # Any one will do.
    narrowed_to: type[params.Params] | None = None
    is_piece: bool = False

    @cached_property
    def takes(self) -> type[params.Params]:
        return self.narrowed_to or get_type_hints(self.handler)["asked"]

    @cached_property
    def gives(self) -> type[BaseModel]:
        result: type[BaseModel] = get_type_hints(self.handler)["return"]
        return result


METHODS = {
    "artifact/capabilities": Method(reading.capabilities),
    "artifact/list": Method(reading.list_),
    "artifact/list/thread": Method(reading.list_, narrowed_to=params.ArtifactListForThreadParams),
    "artifact/list/turn": Method(reading.list_, narrowed_to=params.ArtifactListForTurnParams),
    "artifact/list/message": Method(reading.list_, narrowed_to=params.ArtifactListForMessageParams),
    "artifact/get": Method(reading.get),
    "artifact/read": Method(reading.read),
    "artifact/bind": Method(writing.bind, ANY_WRITE),
    "artifact/delete": Method(writing.delete, ANY_WRITE),
    "artifact/restore": Method(writing.restore, ANY_WRITE),
    "artifact/upload/start": Method(uploads.start, ANY_WRITE),
    "artifact/upload/finish": Method(uploads.finish, ANY_WRITE),
    "artifact/upload/abort": Method(uploads.abort, ANY_WRITE),
    "artifact/download/start": Method(downloads.start),
    "artifact/download/chunk": Method(downloads.chunk, is_piece=True),
    "artifact/download/finish": Method(downloads.finish),
    "artifact/download/abort": Method(downloads.abort),
}
