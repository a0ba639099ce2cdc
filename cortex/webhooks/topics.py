"""What a webhook can ask for."""

from collections.abc import Iterable

from cortex.core.errors import invalid

_VERBS = {
    "artifact": "created proposed changes_requested accepted rejected deprecated superseded reinstated updated "
    "revision_suggested revision_declined reviewed verified voted evidence_added evidence_removed pinned unpinned "
    "reassigned deleted checked check_retired flagged unflagged redacted",
    "thread": "created updated",
    "comment": "created edited resolved reopened redacted",
    "observation": "created",
    "asset": "created updated bound unbound projection_updated trashed restored deleted redacted",
    "subcortex": "created updated",
    "member": "added updated removed",
}
TOPICS = ["*", *(f"{noun}.{verb}" for noun, verbs in _VERBS.items() for verb in ["*", *verbs.split()])]


def clean_topics(values: Iterable[str]) -> list[str]:
    topics = list(dict.fromkeys(values))
    if not topics:
        raise invalid("events", "Choose at least one event.", "min_length")
    if not set(topics) <= set(TOPICS):
        raise invalid("events", f"Choose from: {', '.join(TOPICS)}.", "invalid_choice")
    return topics
