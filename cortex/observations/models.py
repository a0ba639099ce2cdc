from functools import cached_property
from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.contrib.postgres.fields import ArrayField
from django.db import models

from cortex.accounts.content import Content
from cortex.accounts.visibility import ContentQuerySet
from cortex.assets.models import Binding
from cortex.core.history import append_only
from cortex.core.ids import IdField, primary_id
from cortex.core.rendered import RenderedModel


class Observation(Content, RenderedModel):
    """Something measured or noticed, kept exactly as it was reported."""

    class Type(models.TextChoices):
        TEST_RESULT = "test_result"
        BACKTEST_RESULT = "backtest_result"
        RESEARCH_NOTE = "research_note"
        CODE_CHANGE = "code_change"
        TOOL_OUTPUT = "tool_output"
        DECISION = "decision"
        CHECKPOINT = "checkpoint"
        OTHER = "other"

    markdown_fields = ("summary",)

    id = primary_id("obs")
    artifact_id = IdField(blank=True, db_index=True, help_text="The artifact whose sensitivity this follows, if any.")
    type = models.CharField(max_length=20, choices=Type)
    title = models.CharField(max_length=300)
    summary_md = models.TextField()
    summary_html = models.TextField()
    tags = ArrayField(models.CharField(max_length=50), default=list)
    metadata = models.JSONField(default=dict)

    objects = ContentQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["workspace", "created_at", "id"], name="observation_by_time")]
        triggers = append_only("sensitivity", "summary_html", "renderer_version")

    def get_absolute_url(self) -> str:
        return f"/observations/{self.id}"

    @cached_property
    def bound_asset_ids(self) -> list[str]:
        """A list of observations gets these in its own query, from `with_asset_ids`."""
        return list(_files_of(self.id))


def with_asset_ids(observations: Any) -> Any:
    return observations.annotate(bound_asset_ids=ArraySubquery(_files_of(models.OuterRef("id"))))


def _files_of(observation_id: str | models.OuterRef) -> models.QuerySet[Binding, str]:
    return Binding.objects.filter(owner_id=observation_id).order_by("id").values_list("asset_id", flat=True)
