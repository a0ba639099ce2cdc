import json
from collections.abc import Callable, Collection
from typing import Any

from django.db import models
from django.db.models.expressions import RawSQL
from django.utils import timezone

from artifacts.selectors import DELETED_FILE
from cortex.core.erasure import Secret
from cortex.core.ids import IdField
from cortex.core.markdown import render


class StoredResponse(models.Model):
    """The answer to a write that carried an Idempotency-Key, committed together with that write."""

    principal_id = IdField()
    key = models.CharField(max_length=255)
    path = models.TextField(default="")
    fingerprint = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField()
    headers = models.JSONField(default=dict)
    body = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["principal_id", "key"], name="one_response_per_key")]

    @classmethod
    def erase_copies(cls, secret: Secret, owner_ids: Collection[str]) -> None:
        """The rows stay, or a retry would repeat the write."""
        cls._rewrite(owner_ids, lambda data: _erased(secret, data))

    @classmethod
    def forget_file(cls, asset_id: str, version_ids: Collection[str]) -> None:
        cls._rewrite([asset_id], lambda data: _without_file([asset_id, *version_ids], data))

    @classmethod
    def _rewrite(cls, ids: Collection[str], erase: Callable[[Any], Any]) -> None:
        mentions_one = "path || body LIKE ANY(%s)", [[f"%{id}%" for id in ids]]
        about_them = cls.objects.filter(RawSQL(*mentions_one, output_field=models.BooleanField())).exclude(body="")
        for stored in about_them.iterator(50):
            envelope = json.loads(stored.body)
            if (erased := erase(envelope["data"])) != envelope["data"]:
                cls.objects.filter(pk=stored.pk).update(body=json.dumps(envelope | {"data": erased}))


def _without_file(ids: list[str], value: Any) -> Any:
    """A link to the file reads as it now does. Of a description of it, only the IDs remain."""
    if isinstance(value, list):
        return [_without_file(ids, item) for item in value]
    if not isinstance(value, dict):
        return value
    if value.get("id") in ids or value.get("asset_id") in ids:
        return {name: value[name] for name in ("id", "asset_id", "version_id", "workspace_id") if name in value}
    result = {name: _without_file(ids, item) for name, item in value.items()}
    return result | {"title": DELETED_FILE, "note": ""} if value.get("ref") in ids else result


def _erased(secret: Secret, value: Any) -> Any:
    if isinstance(value, list):
        return [_erased(secret, item) for item in value]
    if not isinstance(value, dict):
        return secret.erase(value)
    result = {secret.erase(name): _erased(secret, item) for name, item in value.items()}
    for name, source in list(result.items()):
        # Rendering may have split or changed the secret, so the HTML is made again from the erased Markdown.
        html_name = name.removesuffix("_md") + "_html"
        if name.endswith("_md") and html_name in result and isinstance(source, str) and source != value.get(name):
            result[html_name] = render(source).html
    if isinstance(result.get("quote"), str):
        (result["quote"],) = secret.erase_across(result["quote"])
    return result
