"""Review reminders. A sweep asks which reminder each review has reached by today, and sends it unless it was sent.

It keeps no record of its own runs, so days that it missed need no special care.
"""

from datetime import date, timedelta
from zoneinfo import ZoneInfo

from django.db import connection, transaction
from django.db.models import BooleanField, ExpressionWrapper, Q
from django.utils import timezone

from artifacts.health import owner_is_gone
from artifacts.models import Artifact, Status
from cortex.accounts.models import Membership, Subcortex, Workspace
from cortex.core.ids import new_id
from cortex.core.locks import hold_lock
from cortex.core.sensitivity import Sensitivity
from cortex.notifications.audience import stewards
from cortex.notifications.models import Kind, Notification
from cortex.notifications.outbox import deliver

DAYS_OF_NOTICE = 14
DAYS_BETWEEN = 7
DAYS_UNTIL_STEWARDS_HEAR = 14

_REMIND = f"""
    WITH review (artifact_id, owner_id, subcortex_id, sensitivity, due, is_orphan) AS ({{reviews}}),
    reached AS (
        SELECT review.*, CASE WHEN late < 0 THEN -{DAYS_OF_NOTICE} ELSE late - mod(late, {DAYS_BETWEEN}) END AS step
        FROM review, LATERAL (SELECT %s::date - due AS late) AS days
    ),
    hearer AS (
        SELECT artifact_id, due, step, owner_id AS recipient_id FROM reached WHERE NOT is_orphan
        UNION ALL
        SELECT artifact_id, due, step, steward_id FROM reached
        JOIN unnest(%s::text[], %s::text[], %s::text[]) AS steward (subcortex_id, sensitivity, steward_id)
            USING (subcortex_id, sensitivity)
        WHERE is_orphan OR (step >= {DAYS_UNTIL_STEWARDS_HEAR} AND steward_id <> owner_id)
    ),
    added AS (
        INSERT INTO notifications_reminder (digest_id, recipient_id, artifact_id, review_by_date, step)
        SELECT digest_id, recipient_id, artifact_id, due, step FROM hearer
        JOIN unnest(%s::text[], %s::text[]) AS digest (recipient_id, digest_id) USING (recipient_id)
        ON CONFLICT DO NOTHING
        RETURNING recipient_id
    )
    SELECT DISTINCT recipient_id FROM added
"""


@transaction.atomic
def send_reminders() -> int:
    """Returns the number of digests. For someone who has had today's, what falls due waits for tomorrow's."""
    hold_lock("reminders")
    days = _days_without_digest()
    digest_ids = {person: new_id("notif") for person in days}
    reminded = {person for workspace in Workspace.objects.all() for person in _remind(workspace, digest_ids)}
    deliver([Notification(id=digest_ids[id], recipient_id=id, kind=Kind.REMINDER, day=days[id]) for id in reminded])
    return len(reminded)


def _days_without_digest() -> dict[str, date]:
    """Today's date for each person who hasn't had a digest on it. Their day is that of their first workspace."""
    members = Membership.objects.filter(principal__is_active=True).order_by("-workspace__is_sample", "-id")
    zones = dict(members.values_list("principal_id", "workspace__time_zone"))
    now = timezone.now()
    days = {person: now.astimezone(ZoneInfo(zone)).date() for person, zone in zones.items()}
    recent = Notification.objects.filter(day__gte=now.date() - timedelta(days=1))
    served = set(recent.values_list("recipient_id", "day"))
    return {person: day for person, day in days.items() if (person, day) not in served}


def _remind(workspace: Workspace, digest_ids: dict[str, str]) -> list[str]:
    """Add the workspace's new reminders to these people's digests, and return who got any."""
    today = workspace.today()
    reviews = Artifact.objects.filter(
        workspace=workspace,
        status=Status.ACCEPTED,
        review_by_date__lte=today + timedelta(DAYS_OF_NOTICE),
        owner__is_sample=False,
    )
    if not reviews.exists():
        return []
    # An agent can't confirm that something still holds, so stewards stand in for one too.
    is_orphan = ExpressionWrapper(owner_is_gone() | ~Q(owner__kind="human"), BooleanField())
    columns = reviews.values_list("id", "owner_id", "subcortex_id", "sensitivity", "review_by_date", is_orphan)
    sql, parameters = columns.query.sql_with_params()
    stewarding = [
        (subcortex_id, sensitivity, steward_id)
        for subcortex_id in Subcortex.objects.filter(workspace=workspace).values_list("id", flat=True)
        for sensitivity in Sensitivity.values
        for steward_id in stewards(workspace.id, subcortex_id, sensitivity)
    ]
    steward_columns = [[row[column] for row in stewarding] for column in range(3)]
    with connection.cursor() as cursor:
        cursor.execute(
            _REMIND.format(reviews=sql),
            [*parameters, today, *steward_columns, list(digest_ids), list(digest_ids.values())],
        )
        return [person for (person,) in cursor.fetchall()]
