from datetime import date, datetime
from functools import cached_property
from typing import TYPE_CHECKING

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.db.models import F, Q, Value
from django.db.models.functions import Coalesce, Lower
from django.utils import timezone

from artifacts.models.tally import keep_tallies
from cortex.accounts.content import Content
from cortex.accounts.models import Principal, Subcortex
from cortex.accounts.visibility import ContentQuerySet
from cortex.core.history import Bookkeeping
from cortex.core.ids import primary_id
from cortex.discussions.models import Thread

if TYPE_CHECKING:
    from artifacts.models.version import Version

# Artifacts without a review date come last in both directions.
REVIEW_DATE_OR_LATEST = Coalesce("review_by_date", Value(date.max))
REVIEW_DATE_OR_EARLIEST = Coalesce("review_by_date", Value(date.min))


class Status(models.TextChoices):
    DRAFT = "draft"
    PROPOSED = "proposed"
    ACCEPTED = "accepted"
    SUPERSEDED = "superseded"
    DEPRECATED = "deprecated"


def keeps_evidence(artifact_id: str, operation: pgtrigger.Operation, condition: pgtrigger.Q) -> pgtrigger.Trigger:
    """Checked at commit, so that an action may remove one link before it adds another."""
    return pgtrigger.Trigger(
        name="accepted_has_evidence",
        when=pgtrigger.After,
        operation=operation,
        condition=condition,
        timing=pgtrigger.Deferred,
        func=f"""
            IF EXISTS (SELECT FROM artifacts_artifact WHERE id = {artifact_id} AND status = 'accepted')
            AND NOT EXISTS (SELECT FROM artifacts_evidencelink WHERE artifact_id = {artifact_id} AND removed_at IS NULL)
            THEN RAISE check_violation USING MESSAGE = 'An accepted artifact must have evidence';
            END IF;
            RETURN NULL;
        """,
    )


def overtakes_readings() -> pgtrigger.Trigger:
    return Bookkeeping(
        name="overtake_readings",
        when=pgtrigger.After,
        operation=pgtrigger.Update,
        condition=pgtrigger.AnyChange("version", "accepted_version", "status"),
        func="""
            UPDATE artifacts_reading SET overtaken_at = NEW.updated_at
            WHERE artifact_id = NEW.id AND (version < NEW.version OR NEW.status IN ('superseded', 'deprecated'));
            RETURN NULL;
        """,
    )


class Artifact(Content):
    """Where a piece of the canon stands now. Its text lives in versions, and its past in transitions."""

    class Type(models.TextChoices):
        ADR = "adr", "ADR"
        RUNBOOK = "runbook"
        REPORT = "report"
        SPEC = "spec"
        POSTMORTEM = "postmortem"
        GLOSSARY = "glossary"
        OTHER = "other"

    class Resolution(models.TextChoices):
        REJECTED = "rejected"

    class Dialect(models.TextChoices):
        GITHUB = "github", "GitHub"
        MKDOCS = "mkdocs", "MkDocs"

    id = primary_id("artifact")
    subcortex = models.ForeignKey(Subcortex, models.CASCADE, related_name="artifacts", db_index=False)
    type = models.CharField(max_length=12, choices=Type)
    number = models.PositiveIntegerField()
    owner = models.ForeignKey(Principal, models.PROTECT, related_name="+")
    thread = models.OneToOneField(Thread, models.RESTRICT, related_name="+")
    tags = ArrayField(models.CharField(max_length=50), default=list)
    dialect = models.CharField(max_length=10, choices=Dialect, default=Dialect.GITHUB)
    is_pinned = models.BooleanField(default=False)
    updated_at = models.DateTimeField(default=timezone.now)

    latest_version = models.ForeignKey("Version", models.RESTRICT, related_name="+")
    accepted_version = models.ForeignKey("Version", models.RESTRICT, null=True, related_name="+")
    has_used_files = models.BooleanField(default=False, db_default=False, help_text="Saves the rest a query.")
    has_pending_revision = models.BooleanField(default=False)
    is_flagged = models.BooleanField(default=False, db_default=False, help_text="For counting. See FlagChange.")
    # Copies from the latest version, so that a list needs no join.
    version = models.PositiveIntegerField(default=0)
    title = models.CharField(max_length=300)
    summary_md = models.TextField(blank=True)

    status = models.CharField(max_length=12, choices=Status, default=Status.DRAFT)
    resolution = models.CharField(max_length=12, choices=Resolution, blank=True)
    acceptance = models.ForeignKey("Acceptance", models.RESTRICT, null=True, related_name="+")
    verification = models.ForeignKey("Verification", models.RESTRICT, null=True, related_name="+")
    will_supersede = models.ForeignKey("self", models.RESTRICT, null=True, related_name="intended_successors")
    superseded_by = models.ForeignKey("self", models.RESTRICT, null=True, related_name="predecessors")
    superseded_at = models.DateTimeField(null=True)
    decided_on = models.DateField(null=True)
    review_by_date = models.DateField(null=True)
    last_reviewed_at = models.DateTimeField(null=True)
    last_reviewed_by = models.ForeignKey(Principal, models.PROTECT, null=True, related_name="+", db_index=False)

    view_count = models.PositiveIntegerField(default=0)
    vote_score = models.IntegerField(default=0)
    current_vote_score = models.IntegerField(default=0)

    objects = ContentQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["subcortex", "type", "number"], name="one_artifact_per_number"),
            models.CheckConstraint(condition=Q(status__in=Status.values), name="status_is_known"),
            models.CheckConstraint(
                condition=~Q(status=Status.ACCEPTED) | Q(acceptance__isnull=False, accepted_version__isnull=False),
                name="accepted_has_acceptance",
            ),
            models.CheckConstraint(
                condition=Q(superseded_by__isnull=True) | Q(status=Status.SUPERSEDED),
                name="only_superseded_has_successor",
            ),
            models.CheckConstraint(
                condition=~Q(superseded_by=F("id")) & ~Q(will_supersede=F("id")), name="never_supersedes_itself"
            ),
            models.CheckConstraint(
                condition=Q(has_pending_revision=False) | Q(status=Status.ACCEPTED), name="only_accepted_has_revision"
            ),
        ]
        indexes = [
            models.Index(fields=["workspace", "status", "updated_at"], name="artifact_by_status"),
            models.Index(fields=["updated_at", "id"], name="artifact_by_update"),
            models.Index(fields=["created_at", "id"], name="artifact_by_creation"),
            models.Index(fields=["number", "id"], name="artifact_by_number"),
            models.Index(fields=["vote_score", "id"], name="artifact_by_votes"),
            models.Index(fields=["review_by_date"], name="artifact_by_review_date"),
            models.Index(REVIEW_DATE_OR_LATEST, "id", name="artifact_by_next_review"),
            models.Index(REVIEW_DATE_OR_EARLIEST, "id", name="artifact_by_last_review"),
            models.Index(Lower("title"), "id", name="artifact_by_title"),
            GinIndex(fields=["tags"], name="artifact_by_tag"),
            models.Index(fields=["workspace"], condition=Q(is_pinned=True), name="pinned_artifacts"),
            models.Index(
                fields=["workspace", "updated_at"],
                condition=Q(status=Status.PROPOSED) | Q(has_pending_revision=True),
                name="undecided_artifacts",
            ),
            models.Index(fields=["owner", "updated_at"], condition=Q(status=Status.DRAFT), name="drafts_by_owner"),
            # These four hold all that a count reads, so that it leaves the table alone.
            models.Index(fields=["workspace", "status", "type", "subcortex", "sensitivity"], name="count_by_kind"),
            models.Index(fields=["workspace", "created_at", "sensitivity"], name="count_by_creation"),
            models.Index(
                fields=["workspace", "review_by_date"],
                include=["sensitivity", "type", "subcortex", "owner"],
                condition=Q(status=Status.ACCEPTED, review_by_date__isnull=False),
                name="count_reviews_due",
            ),
            models.Index(
                fields=["workspace"],
                include=["sensitivity", "type", "subcortex", "owner", "status", "review_by_date", "id"],
                condition=Q(is_flagged=True),
                name="count_flagged",
            ),
        ]
        triggers = [
            keeps_evidence("NEW.id", pgtrigger.Insert | pgtrigger.Update, pgtrigger.Q(new__status="accepted")),
            overtakes_readings(),
            *keep_tallies(),
        ]

    def __str__(self) -> str:
        return f"{self.key} {self.title}"

    def get_absolute_url(self) -> str:
        # Authors paste this into their text, where it counts as a citation, so it can never change.
        return f"/artifacts/{self.id}"

    @cached_property
    def moment(self) -> datetime:
        """When the action that locked this row takes effect. All that it writes shares this, so no `as_of` splits it.

        Read it only once every lock is held, or history could run backwards.
        """
        return timezone.now()

    @property
    def key(self) -> str:
        return f"{self.type.upper()}-{self.number:04d}"

    @property
    def is_retired(self) -> bool:
        return self.status in (Status.SUPERSEDED, Status.DEPRECATED)

    @property
    def canonical_version(self) -> "Version":
        """The text that a reader gets by default: the accepted one, if there is one."""
        return self.accepted_version or self.latest_version


class NumberSequence(models.Model):
    """The highest number given so far. A deleted draft's number is not given again."""

    subcortex = models.ForeignKey(Subcortex, models.CASCADE, related_name="+", db_index=False)
    type = models.CharField(max_length=12, choices=Artifact.Type)
    last = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["subcortex", "type"], name="one_sequence_per_type")]
