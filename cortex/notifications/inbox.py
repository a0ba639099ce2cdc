from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.accounts.prepared import prepared_for
from cortex.core.errors import not_found
from cortex.notifications.models import Notification
from cortex.notifications.wording import with_subjects

MAX_UNREAD_COUNT = 100
# Far longer than the gap between two reminders, whose record goes with their digest.
KEPT_FOR = timedelta(days=90)


def inbox_of(actor: Actor, *, only_unread: bool = False) -> QuerySet[Notification]:
    rows = Notification.objects.visible_to(actor).filter(in_inbox=True)
    return rows.filter(read_at=None) if only_unread else rows


def unread_count(actor: Actor) -> int:
    """Stops counting at `MAX_UNREAD_COUNT`."""
    return len(_unread(actor))


@prepared_for
def _unread(actor: Actor) -> QuerySet[Notification, tuple[str]]:
    return inbox_of(actor, only_unread=True).values_list("id")[:MAX_UNREAD_COUNT]


def set_read(*, actor: Actor, notification_id: str, is_read: bool = True) -> Notification:
    row = with_subjects(inbox_of(actor)).filter(id=notification_id).first()
    if row is None:
        raise not_found("notification")
    row.read_at = (row.read_at or timezone.now()) if is_read else None
    Notification.objects.filter(id=row.id).update(read_at=row.read_at)
    return row


def mark_all_read(*, actor: Actor, up_to_id: str = "") -> int:
    """`up_to_id` is the highest ID that the reader was shown, so that what arrived since stays unread."""
    rows = inbox_of(actor, only_unread=True)
    return (rows.filter(id__lte=up_to_id) if up_to_id else rows).update(read_at=timezone.now())


def forget_old() -> int:
    old = Notification.objects.filter(created_at__lt=timezone.now() - KEPT_FOR)
    count = 0
    while ids := list(old.values_list("id", flat=True)[:1000]):
        Notification.objects.filter(id__in=ids).delete()
        count += len(ids)
    return count
