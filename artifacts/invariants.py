"""What has to be true of every artifact, checked over the whole database with one query for each rule."""

from collections.abc import Iterator

from django.db import connection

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
    "it is accepted without evidence": """
        a.status = 'accepted'
        AND NOT EXISTS (SELECT FROM artifacts_evidencelink WHERE artifact_id = a.id AND removed_at IS NULL)""",
    # A redaction changes the text after it was accepted, and keeps both hashes.
    "its acceptance doesn't match the accepted version": """
        coalesce(a.acceptance_id, a.accepted_version_id) IS NOT NULL AND NOT EXISTS (
            SELECT FROM artifacts_acceptance c, artifacts_version v
            WHERE c.id = a.acceptance_id AND v.id = a.accepted_version_id
            AND (c.artifact_id, v.artifact_id, c.version) = (a.id, a.id, v.number)
            AND (c.sha256 = v.sha256 OR EXISTS (SELECT FROM artifacts_redaction r WHERE r.changes
                @> jsonb_build_array(jsonb_build_object('id', v.id, 'sha256_before', c.sha256)))))""",
    "its successors lead back to it": """
        a.id IN (WITH RECURSIVE chain (start, next) AS (
            SELECT id, superseded_by_id FROM artifacts_artifact WHERE superseded_by_id IS NOT NULL
            UNION SELECT start, superseded_by_id FROM chain JOIN artifacts_artifact ON id = next
        ) SELECT start FROM chain WHERE start = next)""",
    "its scores don't match its votes": """
        (a.vote_score, a.current_vote_score) <> (
            SELECT coalesce(sum(value), 0), coalesce(sum(value) FILTER (WHERE version = a.version), 0)
            FROM artifacts_vote WHERE artifact_id = a.id)""",
    "its number could be given again": """
        NOT EXISTS (SELECT FROM artifacts_numbersequence s
            WHERE (s.subcortex_id, s.type) = (a.subcortex_id, a.type) AND s.last >= a.number)""",
    "its sensitivity wasn't passed down": """
        EXISTS (SELECT FROM discussions_thread t WHERE t.id = a.thread_id AND t.sensitivity <> a.sensitivity)
        OR a.id IN (SELECT artifact_id FROM observations_observation WHERE sensitivity = 'normal')
            AND a.sensitivity = 'sensitive'""",
    "its last transition doesn't match where it stands": """
        NOT EXISTS (SELECT FROM (SELECT * FROM artifacts_transition WHERE artifact_id = a.id ORDER BY id DESC LIMIT 1) t
            WHERE (t.to_status, t.acceptance_id, t.successor_id)
            IS NOT DISTINCT FROM (a.status, a.acceptance_id, a.superseded_by_id))""",
    "a transition has no event": """
        EXISTS (SELECT FROM artifacts_transition t JOIN unnest(%(moves)s::text[], %(events)s::text[]) m (move, event)
            USING (move) WHERE t.artifact_id = a.id GROUP BY m.event
            HAVING count(*) > (SELECT count(*) FROM events_event e WHERE e.subject_id = a.id AND e.type = m.event))""",
}


def violations() -> Iterator[str]:
    """One line for each rule that an artifact breaks. It names IDs, and never users' text."""
    events = {"moves": [move.value for move in EVENT_TYPES], "events": list(EVENT_TYPES.values())}
    for problem, condition in _BROKEN.items():
        with connection.cursor() as cursor:
            cursor.execute(_QUERY.format(condition), events)
            rows = cursor.fetchall()
        yield from (f"{id}: {problem}." for (id,) in rows)
