from django.db import models
from django.db.models import Q

from cortex.accounts.content import Content
from cortex.accounts.visibility import ContentQuerySet
from cortex.assets.models.asset import Asset, AssetVersion
from cortex.core.ids import IdField, primary_id


class Binding(Content):
    """Something uses one version of an asset. Its sensitivity is that of the user, which is known by ID alone."""

    class Domain(models.TextChoices):
        ARTIFACT_VERSION = "artifact_version"
        EVIDENCE = "evidence"
        ACCEPTANCE = "acceptance"
        VERIFICATION = "verification"
        THREAD = "thread"
        COMMENT = "comment"
        OBSERVATION = "observation"
        LABEL = "label"  # only the caller's own turn, item, tool or task IDs

    class Kind(models.TextChoices):
        USER_INPUT = "user_input"
        AGENT_OUTPUT = "agent_output"
        TOOL_OUTPUT = "tool_output"
        TASK_RESULT = "task_result"
        CONTEXT_ATTACHMENT = "context_attachment"
        DERIVED_FROM = "derived_from"
        PREVIEW = "preview"
        MANUAL_ATTACH = "manual_attach"
        DRAFT_UPLOAD = "draft_upload"

    class Direction(models.TextChoices):
        INPUT = "input"
        OUTPUT = "output"
        CONTEXT = "context"
        DERIVED = "derived"

    id = primary_id("binding")
    asset = models.ForeignKey(Asset, models.CASCADE, related_name="bindings")
    version = models.ForeignKey(AssetVersion, models.CASCADE, related_name="bindings")
    domain = models.CharField(max_length=20, choices=Domain)
    owner_id = IdField(blank=True, db_index=True, help_text="The version, link, comment or other row that uses it.")
    parent_id = IdField(
        blank=True, db_index=True, help_text="The artifact, thread or observation that holds the owner."
    )
    is_hard = models.BooleanField(help_text="The canon relies on it, so the asset can't be deleted.")
    may_reveal = models.BooleanField(default=False, help_text="The file was open to all, or its uploader bound it.")
    is_borrowed = models.BooleanField(default=False, help_text="The file was open to all, and no keeper bound it.")

    kind = models.CharField(max_length=20, choices=Kind, default=Kind.USER_INPUT)
    direction = models.CharField(max_length=10, choices=Direction, default=Direction.INPUT)
    role = models.CharField(max_length=100, blank=True)
    turn_id = models.CharField(max_length=255, blank=True)
    item_id = models.CharField(max_length=255, blank=True)
    item_index = models.PositiveIntegerField(null=True)
    tool_call_id = models.CharField(max_length=255, blank=True)
    task_id = models.CharField(max_length=255, blank=True)

    objects = ContentQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["workspace", "turn_id"], condition=~Q(turn_id=""), name="binding_by_turn")]
