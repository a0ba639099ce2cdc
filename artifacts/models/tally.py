from typing import Any

import pgtrigger
from django.db import connection, models

from cortex.accounts.models import Workspace
from cortex.accounts.visibility import ContentQuerySet
from cortex.core.history import Bookkeeping
from cortex.core.sensitivity import Sensitivity

TALLIED = ("status", "type", "subcortex_id", "owner_id", "tag")
KEY = "workspace_id, among, among_value, facet, value, sensitivity"

# The keys under which the artifact `a` counts.
KEYS_OF_ARTIFACT = """
    WITH facets (name, value) AS (
        VALUES ('', ''), ('status', a.status), ('type', a.type), ('subcortex_id', a.subcortex_id),
            ('owner_id', a.owner_id)
        UNION SELECT 'tag', unnest(a.tags)
    )
    SELECT x.name AS among, x.value AS among_value, y.name AS facet, y.value
    FROM facets x JOIN facets y ON x.name <> y.name OR x.name = ''
"""

# A row that another transaction holds is skipped and gets a sibling, so no writer ever waits here. Replacing the
# newest row, instead of updating it, spares a long import a walk through its own dead versions. For the same import,
# a plan made while the table was small must not read all of it.
_KEEP = f"""
    PERFORM set_config('enable_seqscan', 'off', true);
    WITH change AS (
        SELECT {KEY}, sum(step) AS count
        FROM (SELECT OLD.*, -1 AS step UNION ALL SELECT NEW.*, 1) a, LATERAL ({KEYS_OF_ARTIFACT}) keys
        WHERE a.id IS NOT NULL GROUP BY {KEY} HAVING sum(step) <> 0
    ), taken AS (
        DELETE FROM artifacts_tally WHERE id = ANY(ARRAY(
            SELECT (
                SELECT id FROM artifacts_tally
                WHERE ({KEY}) = (c.workspace_id, c.among, c.among_value, c.facet, c.value, c.sensitivity)
                ORDER BY id DESC LIMIT 1 FOR UPDATE SKIP LOCKED
            ) FROM change c
        )) RETURNING {KEY}, count
    )
    INSERT INTO artifacts_tally ({KEY}, count)
    SELECT {KEY}, sum(count) FROM (TABLE change UNION ALL TABLE taken) parts GROUP BY {KEY} HAVING sum(count) <> 0;
    PERFORM set_config('enable_seqscan', seqscan, true);
    RETURN NULL;
"""

_MERGE = f"""
    WITH taken AS (
        DELETE FROM artifacts_tally WHERE id IN (
            SELECT id FROM artifacts_tally
            WHERE workspace_id = %s AND ARRAY[value, among_value] && %s::text[]
            FOR UPDATE SKIP LOCKED
        ) RETURNING {KEY}, count
    )
    INSERT INTO artifacts_tally ({KEY}, count) SELECT {KEY}, sum(count) FROM taken GROUP BY {KEY} HAVING sum(count) <> 0
"""


def forget_unused(workspace_id: str, tags: list[str]) -> None:
    """Rows that cancel each other out still spell the tag."""
    with connection.cursor() as cursor:
        cursor.execute(_MERGE, [workspace_id, tags])


def keep_tallies() -> list[pgtrigger.Trigger]:
    """For the artifacts' table."""
    keep: dict[str, Any] = {
        "when": pgtrigger.After,
        "func": _KEEP,
        "declare": [("seqscan", "text := current_setting('enable_seqscan')")],
    }
    changed = pgtrigger.AnyChange("workspace", "sensitivity", "status", "type", "subcortex", "owner", "tags")
    return [
        Bookkeeping(name="tally_rows", operation=pgtrigger.Insert | pgtrigger.Delete, **keep),
        Bookkeeping(name="tally_changes", operation=pgtrigger.Update, condition=changed, **keep),
    ]


class Tally(models.Model):
    """How many artifacts have a facet's value, among those that have another's. An empty name stands for all.

    Triggers keep it in the writer's transaction. One key may have several rows, whose sum is the count.
    """

    id = models.BigAutoField(primary_key=True)
    workspace = models.ForeignKey(Workspace, models.DO_NOTHING, related_name="+", db_index=False, db_constraint=False)
    sensitivity = models.CharField(max_length=10, choices=Sensitivity)
    among = models.CharField(max_length=12, blank=True, db_collation="C")
    among_value = models.TextField(blank=True, db_collation="C")
    facet = models.CharField(max_length=12, blank=True, db_collation="C")
    value = models.TextField(blank=True, db_collation="C")
    count = models.IntegerField()

    objects = ContentQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(
                fields=["workspace", "among", "among_value", "facet", "value", "sensitivity", "id"],
                include=["count"],
                name="tally_by_key",
            )
        ]
