from django.db import connection
from django.utils import timezone

from artifacts.models import Artifact
from cortex.accounts.actor import Actor

# One statement, because it runs on every read, and two requests at once must count as one.
_COUNT_ONCE_A_DAY = """
    WITH counted AS (
        INSERT INTO artifacts_view AS view (artifact_id, principal_id, day)
        VALUES (%(artifact)s, %(principal)s, %(day)s)
        ON CONFLICT (artifact_id, principal_id) DO UPDATE SET day = excluded.day WHERE view.day < excluded.day
        RETURNING artifact_id
    )
    UPDATE artifacts_artifact SET view_count = view_count + 1 WHERE id IN (SELECT artifact_id FROM counted)
"""

# `known` is the row as it was before this statement. Reading a version again writes nothing, and takes no lock.
_NOTE_READING = """
    WITH known AS (
        SELECT version, previous_version FROM artifacts_reading
        WHERE artifact_id = %(artifact)s AND principal_id = %(principal)s
    ), noted AS (
        INSERT INTO artifacts_reading AS reading (artifact_id, principal_id, version, read_at)
        SELECT %(artifact)s, %(principal)s, %(version)s, %(now)s
        WHERE NOT EXISTS (SELECT FROM known WHERE version >= %(version)s)
        ON CONFLICT (artifact_id, principal_id) DO UPDATE
        SET version = excluded.version, previous_version = reading.version, read_at = excluded.read_at
        WHERE reading.version < excluded.version
    )
    SELECT CASE WHEN version < %(version)s THEN version ELSE previous_version END FROM known
"""


def count_view(*, actor: Actor, artifact: Artifact) -> None:
    """Count the actor once per UTC day. Reading changes nothing in the canon, so it records no event."""
    with connection.cursor() as cursor:
        cursor.execute(
            _COUNT_ONCE_A_DAY, {"artifact": artifact.id, "principal": actor.id, "day": timezone.now().date()}
        )
        artifact.view_count += cursor.rowcount


def note_reading(*, actor: Actor, artifact: Artifact, version: int) -> int | None:
    """Remember the highest version that the actor has read, and return the one that they had read before it.

    A reload gets the same answer, which is None until they have read a second version.
    """
    with connection.cursor() as cursor:
        cursor.execute(
            _NOTE_READING, {"artifact": artifact.id, "principal": actor.id, "version": version, "now": timezone.now()}
        )
        row = cursor.fetchone()
    return row[0] if row else None
