"""What has to be true of every artifact, checked over the whole database with one query for each rule."""

from collections.abc import Iterator

from django.db import connection

from artifacts.models import tally
from artifacts.steps.transitions import EVENT_TYPES

_QUERY = "SELECT a.id FROM artifacts_artifact a WHERE {} ORDER BY a.id"

# Each condition picks out the artifacts `a` that break a rule.
_BROKEN = {
    "its versions aren't numbered consecutively": """
        (SELECT (count(*), min(number), max(number)) IS DISTINCT FROM (a.version, 1, a.version)
         FROM artifacts_version WHERE artifact_id = a.id)""",
    "a version doesn't match its hash": """
        EXISTS (SELECT FROM artifacts_version v WHERE v.artifact_id = a.id AND v.sha256 <> encode(sha256(
            convert_to(v.title, 'UTF8') || decode('00', 'hex') || convert_to(v.summary_md, 'UTF8')
            || decode('00', 'hex') || convert_to(v.body_md, 'UTF8')), 'hex'))""",
    "it doesn't match its latest version": """
        NOT EXISTS (SELECT FROM artifacts_version v WHERE v.id = a.latest_version_id
            AND (v.artifact_id, v.number, v.title, v.summary_md) = (a.id, a.version, a.title, a.summary_md))""",
    "its pending revision is flagged wrongly": """
        a.has_pending_revision <> (a.status = 'accepted' AND EXISTS (
            SELECT FROM artifacts_version l, artifacts_version v
            WHERE l.id = a.latest_version_id AND v.id = a.accepted_version_id AND l.sha256 <> v.sha256))""",
    "its health doesn't match its flags": """
        a.is_flagged <> (a.id IN (SELECT artifact_id FROM artifacts_flag WHERE NOT is_reviewed))
        AND a.id NOT IN (SELECT artifact_id FROM artifacts_flagchange)""",
    "it is accepted without evidence": """
        a.status = 'accepted'
        AND NOT EXISTS (SELECT FROM artifacts_evidencelink WHERE artifact_id = a.id AND removed_at IS NULL)""",
    "its acceptance doesn't match the accepted version": """
        coalesce(a.acceptance_id, a.accepted_version_id) IS NOT NULL AND NOT EXISTS (
            SELECT FROM artifacts_acceptance c, artifacts_version v
            WHERE c.id = a.acceptance_id AND v.id = a.accepted_version_id
            AND (c.artifact_id, v.artifact_id, c.version, c.sha256) = (a.id, a.id, v.number, v.sha256))""",
    "its successors lead back to it": """
        a.id IN (WITH RECURSIVE chain (start, next) AS (
            SELECT id, superseded_by_id FROM artifacts_artifact WHERE superseded_by_id IS NOT NULL
            UNION SELECT start, superseded_by_id FROM chain JOIN artifacts_artifact ON id = next
        ) SELECT start FROM chain WHERE start = next)""",
    "its scores don't match its votes": """
        (a.vote_score, a.current_vote_score) <> (
            SELECT coalesce(sum(value), 0), coalesce(sum(value) FILTER (WHERE version = a.version), 0)
            FROM artifacts_vote WHERE artifact_id = a.id)""",
    "someone who read an earlier version won't hear of the change": """
        EXISTS (SELECT FROM artifacts_reading
            WHERE artifact_id = a.id AND version < a.version AND overtaken_at IS NULL)""",
    "its number could be given again": """
        NOT EXISTS (SELECT FROM artifacts_numbersequence s
            WHERE (s.subcortex_id, s.type) = (a.subcortex_id, a.type) AND s.last >= a.number)""",
    "its sensitivity wasn't passed down": """
        EXISTS (SELECT FROM discussions_thread t WHERE t.id = a.thread_id AND t.sensitivity <> a.sensitivity)
        OR a.id IN (SELECT artifact_id FROM observations_observation WHERE sensitivity = 'normal')
            AND a.sensitivity = 'sensitive'""",
    "a file that it cites isn't held": """
        a.id IN (SELECT e.artifact_id FROM artifacts_evidencelink e WHERE e.type = 'asset' AND e.removed_at IS NULL
            AND NOT EXISTS (SELECT FROM assets_tombstone WHERE asset_id = e.ref)
            AND NOT EXISTS (SELECT FROM assets_binding b
                WHERE b.owner_id = e.id AND b.version_id = e.asset_version_id AND b.is_hard))""",
    "it has files that its search doesn't know of": """
        NOT a.has_used_files AND a.id IN (SELECT parent_id FROM assets_binding)""",
    "its sensitivity wasn't passed to its files' bindings": """
        (a.id, a.sensitivity = 'normal') IN (
            SELECT coalesce(t.artifact_id, o.artifact_id, b.parent_id), b.sensitivity = 'sensitive'
            FROM assets_binding b LEFT JOIN discussions_thread t ON t.id = b.parent_id
            LEFT JOIN observations_observation o ON o.id = b.parent_id)""",
    "a file that it relies on has the wrong sensitivity": """
        a.id IN (SELECT b.parent_id FROM assets_binding b JOIN assets_asset f ON f.id = b.asset_id
            WHERE b.is_hard AND (f.sensitivity = 'normal') <> (NOT f.is_marked_sensitive AND EXISTS (
                SELECT FROM assets_binding
                WHERE asset_id = f.id AND domain <> 'label' AND sensitivity = 'normal' AND may_reveal)))""",
    "its last transition doesn't match where it stands": """
        NOT EXISTS (SELECT FROM (SELECT * FROM artifacts_transition WHERE artifact_id = a.id ORDER BY id DESC LIMIT 1) t
            WHERE (t.to_status, t.acceptance_id, t.successor_id)
            IS NOT DISTINCT FROM (a.status, a.acceptance_id, a.superseded_by_id))""",
    "a transition has no event": """
        EXISTS (SELECT FROM artifacts_transition t JOIN unnest(%(moves)s::text[], %(events)s::text[]) m (move, event)
            USING (move) WHERE t.artifact_id = a.id GROUP BY m.event
            HAVING count(*) > (SELECT count(*) FROM events_event e WHERE e.subject_id = a.id AND e.type = m.event))""",
}

_MISCOUNTED = f"""
    SELECT DISTINCT workspace_id FROM (
        SELECT {tally.KEY}, 1 AS count FROM artifacts_artifact a, LATERAL ({tally.KEYS_OF_ARTIFACT}) keys
        UNION ALL SELECT {tally.KEY}, -count FROM artifacts_tally
    ) parts GROUP BY {tally.KEY} HAVING sum(count) <> 0 ORDER BY 1
"""


def violations() -> Iterator[str]:
    """One line for each rule that an artifact breaks. It names IDs, and never users' text."""
    events = {"moves": [move.value for move in EVENT_TYPES], "events": list(EVENT_TYPES.values())}
    for problem, condition in _BROKEN.items():
        with connection.cursor() as cursor:
            cursor.execute(_QUERY.format(condition), events)
            rows = cursor.fetchall()
        yield from (f"{id}: {problem}." for (id,) in rows)
    with connection.cursor() as cursor:
        cursor.execute(_MISCOUNTED)
        rows = cursor.fetchall()
    yield from (f"{id}: its tallies don't match its artifacts." for (id,) in rows)
