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


def count_view(*, actor: Actor, artifact: Artifact) -> None:
    """Count the actor once per UTC day. Reading changes nothing in the canon, so it records no event."""
    with connection.cursor() as cursor:
        cursor.execute(
            _COUNT_ONCE_A_DAY, {"artifact": artifact.id, "principal": actor.id, "day": timezone.now().date()}
        )
        artifact.view_count += cursor.rowcount
