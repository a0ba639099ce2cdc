"""These rows hold IDs, never users' text: words are looked up when shown or sent, with that moment's permissions.

Keys to content have no database constraint, so that a sweep never makes a deletion fail. Django still cascades,
and a row that slips in behind a deletion is visible to nobody.
"""

from typing import Self

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from artifacts.models import Artifact
from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal
from cortex.core.ids import IdField, primary_id
from cortex.core.sensitivity import Sensitivity
from cortex.discussions.models import Comment, Thread


class Kind(models.TextChoices):
    PROPOSAL = "proposal", "Proposals and revisions"
    DECISION = "decision", "Decisions"
    COMMENT = "comment", "Comments"
    REPLY = "reply", "Replies to you"
    MENTION = "mention", "Mentions"
    ASSIGNMENT = "assignment", "Artifacts handed to you"
    ATTENTION = "attention", "Artifacts that need attention"
    REMINDER = "reminder", "Review reminders"


def _is_visible(relation: str, actor: Actor) -> Q:
    """`visible_to` as a join, since the unread count is on every page and can't afford a subquery."""
    cleared = [id for id in actor.memberships if actor.is_cleared(id)]
    workspace_in = f"{relation}__workspace_id__in"
    is_normal = Q((workspace_in, list(actor.memberships)), (f"{relation}__sensitivity", Sensitivity.NORMAL))
    return is_normal | Q((workspace_in, cleared))


class NotificationQuerySet(models.QuerySet["Notification"]):
    def visible_to(self, actor: Actor) -> Self:
        """One's own, while one may still see what they are about."""
        has_reminders = Exists(Reminder.objects.filter(_is_visible("artifact", actor), digest=OuterRef("id")))
        is_digest = Q(has_reminders, kind=Kind.REMINDER)
        return self.filter(_is_visible("thread", actor) | is_digest, recipient_id=actor.id)


class Notification(models.Model):
    """What one event means to one person, or their digest of reminders for one day."""

    id = primary_id("notif")
    recipient = models.ForeignKey(Principal, models.CASCADE, related_name="+", db_index=False)
    kind = models.CharField(max_length=12, choices=Kind)
    created_at = models.DateTimeField(default=timezone.now)
    in_inbox = models.BooleanField(default=True, help_text="False for someone who wants this kind by mail only.")
    read_at = models.DateTimeField(null=True)
    day = models.DateField(null=True, help_text="A digest's day. A digest has none of the fields below.")

    event_id = IdField(blank=True)
    event_type = models.CharField(max_length=60, blank=True)
    actor = models.ForeignKey(Principal, models.CASCADE, null=True, related_name="+", db_index=False)
    # An artifact's review thread shares its sensitivity, so the thread alone decides who may see this.
    thread = models.ForeignKey(Thread, models.CASCADE, null=True, related_name="+", db_constraint=False)
    artifact = models.ForeignKey(Artifact, models.CASCADE, null=True, related_name="+", db_constraint=False)
    comment = models.ForeignKey(Comment, models.CASCADE, null=True, related_name="+", db_constraint=False)
    code = models.CharField(max_length=30, blank=True, help_text="The reason for attention.")
    cause_id = IdField(blank=True)
    replacement_id = IdField(blank=True)

    objects = NotificationQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint("event_id", "recipient", condition=~Q(event_id=""), name="told_once_per_event"),
            models.UniqueConstraint("recipient", "day", condition=Q(day__isnull=False), name="one_digest_a_day"),
        ]
        indexes = [
            models.Index(fields=["recipient", "created_at", "id"], name="inbox"),
            models.Index(fields=["recipient"], condition=Q(read_at=None, in_inbox=True), name="unread_notifications"),
        ]


class ReminderQuerySet(models.QuerySet["Reminder"]):
    def visible_to(self, actor: Actor) -> Self:
        return self.filter(_is_visible("artifact", actor), recipient_id=actor.id)


class Reminder(models.Model):
    """One line of a digest, and the record that this person has had this reminder."""

    digest = models.ForeignKey(Notification, models.CASCADE, related_name="reminders", db_constraint=False)
    recipient_id = IdField()
    artifact = models.ForeignKey(Artifact, models.CASCADE, related_name="+", db_constraint=False, db_index=False)
    review_by_date = models.DateField()
    step = models.IntegerField(help_text="Days from the review date to when this fell due: -14, 0, 7, 14 and so on.")

    objects = ReminderQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint("artifact", "recipient_id", "review_by_date", "step", name="reminded_once")
        ]


class Watch(models.Model):
    """An explicit choice, which overrides the default. An artifact is watched through its review thread."""

    thread = models.ForeignKey(Thread, models.CASCADE, related_name="+", db_constraint=False, db_index=False)
    principal = models.ForeignKey(Principal, models.CASCADE, related_name="+", db_index=False)
    is_watching = models.BooleanField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["thread", "principal"], name="one_watch_per_principal")]


class Preference(models.Model):
    """Where one kind goes. Without a row, it goes to both."""

    principal = models.ForeignKey(Principal, models.CASCADE, related_name="+", db_index=False)
    kind = models.CharField(max_length=12, choices=Kind)
    inbox = models.BooleanField(default=True)
    mail = models.BooleanField(default=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["principal", "kind"], name="one_preference_per_kind")]


class Mail(models.Model):
    """A message still to be sent: a notification, or a password link. The row goes once that is settled."""

    id = primary_id("mail")
    notification = models.OneToOneField(Notification, models.CASCADE, null=True, related_name="+")
    password_link_for = models.EmailField(blank=True, help_text="The link itself is made at the time of sending.")
    attempts = models.PositiveIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now, db_index=True, help_text="A claim or a failure moves it on.")
    expires_at = models.DateTimeField()
