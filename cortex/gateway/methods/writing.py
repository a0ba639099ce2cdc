from typing import Any

from django.db import transaction

from artifacts.actions.attach import attach
from cortex.assets.actions.delete import set_trashed
from cortex.assets.scopes import require_target_scopes
from cortex.gateway import params, shapes, summaries
from cortex.gateway.call import Call
from cortex.gateway.methods.reading import named_asset

_ARGUMENTS = {"artifact_id": "asset_id", "message_id": "comment_id", "binding_kind": "kind"}


def bind(call: Call, asked: params.ArtifactBindParams) -> shapes.ArtifactBindResponse:
    given = asked.model_dump(exclude={"workspace_id"}, exclude_none=True)
    values = {_ARGUMENTS.get(name, name): value for name, value in given.items()}
    require_target_scopes(call.actor, values)
    named_asset(call, asked)
    return shapes.ArtifactBindResponse(binding=summaries.binding(attach(actor=call.actor, **values)))


def delete(call: Call, asked: params.ArtifactDeleteParams) -> shapes.ArtifactDeleteResponse:
    return shapes.ArtifactDeleteResponse(**_moved(call, asked, trashed=True))


def restore(call: Call, asked: params.ArtifactRestoreParams) -> shapes.ArtifactRestoreResponse:
    return shapes.ArtifactRestoreResponse(**_moved(call, asked, trashed=False))


@transaction.atomic
def _moved(call: Call, asked: params.AboutArtifact, *, trashed: bool) -> dict[str, Any]:
    asset = set_trashed(actor=call.actor, asset_id=named_asset(call, asked).id, trashed=trashed)
    return dict(summaries.summary(summaries.summary_rows(call.actor, asked.workspace_id).fetch(call.actor, asset.id)))
