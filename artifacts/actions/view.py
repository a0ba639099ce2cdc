from typing import Any, cast

from django.db import connection
from django.utils import timezone

from artifacts.models import Artifact
from cortex.accounts.actor import Actor
from cortex.core.prepared import execute

_WITHOUT_WAITING = "CASE WHEN %(is_alone)s THEN set_config('synchronous_commit', 'off', true) END"

# One statement, because it runs on every read, and two requests at once must count as one.
_COUNT_ONCE_A_DAY = f"""
    WITH counted AS (
        INSERT INTO artifacts_view AS view (artifact_id, principal_id, day)
        VALUES (%(artifact)s, %(principal)s, %(day)s)
        ON CONFLICT (artifact_id, principal_id) DO UPDATE SET day = excluded.day WHERE view.day < excluded.day
        RETURNING artifact_id
    )
    UPDATE artifacts_artifact SET view_count = view_count + 1 WHERE id IN (SELECT artifact_id FROM counted)
    RETURNING {_WITHOUT_WAITING}
"""

# `known` is the row as it was before this statement. Reading a version again writes nothing, and takes no lock.
# A first reading waits for a change that is under way, whose trigger can't see this row.
# If the page was behind that change, the reading is dated before it.
_NOTE_READING = f"""
    WITH known AS (
        SELECT version, previous_version FROM artifacts_reading
        WHERE artifact_id = %(artifact)s AND principal_id = %(principal)s
    ), noted AS (
        INSERT INTO artifacts_reading AS reading (artifact_id, principal_id, version, read_at, overtaken_at)
        SELECT id, %(principal)s, %(version)s, CASE WHEN updated_at > %(shown)s THEN %(shown)s ELSE %(now)s END,
            CASE WHEN version > %(version)s OR updated_at > %(shown)s THEN updated_at END
        FROM artifacts_artifact
        WHERE id = %(artifact)s AND NOT EXISTS (SELECT FROM known WHERE version >= %(version)s) FOR SHARE
        ON CONFLICT (artifact_id, principal_id) DO UPDATE
        SET version = excluded.version, previous_version = reading.version, read_at = excluded.read_at,
            overtaken_at = excluded.overtaken_at
        WHERE reading.version < excluded.version
    )
    SELECT (SELECT CASE WHEN version < %(version)s THEN version ELSE previous_version END FROM known),
        {_WITHOUT_WAITING}
"""


def count_view(*, actor: Actor, artifact: Artifact) -> None:
    """Count the actor once per UTC day. Reading changes nothing in the canon, so it records no event."""
    artifact.view_count += len(_note(_COUNT_ONCE_A_DAY, actor, artifact, day=timezone.now().date()))


def note_reading(*, actor: Actor, artifact: Artifact, version: int) -> int | None:
    """Remember the highest version that the actor has read, and return the one that they had read before it.

    A reload gets the same answer, which is None until they have read a second version.
    """
    [(previous, _)] = _note(
        _NOTE_READING, actor, artifact, version=version, shown=artifact.updated_at, now=timezone.now()
    )
    return cast(int | None, previous)


def _note(sql: str, actor: Actor, artifact: Artifact, **values: Any) -> list[tuple[Any, ...]]:
    """A reader doesn't wait for the disk: a crash may lose the last half second of views, and nothing else."""
    is_alone = not connection.in_atomic_block
    return execute(sql, {"artifact": artifact.id, "principal": actor.id, "is_alone": is_alone, **values})
