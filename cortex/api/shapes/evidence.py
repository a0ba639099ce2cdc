from datetime import datetime
from typing import NotRequired, TypedDict

from artifacts import models, selectors


class EvidenceLink(TypedDict):
    """Where the caller lacks clearance for the target, `title` is "restricted" and `note` is empty.

    A link to a file has the `version_id` that it is pinned to. Once the file is gone, its title is "deleted file".
    """

    type: models.EvidenceLink.Type
    ref: str
    title: str
    note: str
    version_id: NotRequired[str]


def evidence_link(evidence: selectors.Evidence) -> EvidenceLink:
    link = evidence.link
    shape: EvidenceLink = {
        "type": link.Type(link.type),
        "ref": link.ref,
        "title": evidence.title,
        "note": evidence.note,
    }
    if link.asset_version_id and not evidence.is_restricted:
        shape["version_id"] = link.asset_version_id
    return shape


class Entity(TypedDict):
    id: str
    title: str
    status: NotRequired[str]
    type: NotRequired[str]
    key: NotRequired[str]
    thread_id: NotRequired[str]


class Evidence(EvidenceLink):
    """`entity` is null for a URL."""

    entity: Entity | None
    added_at: datetime
    added_by_id: str


def evidence(item: selectors.Evidence) -> Evidence:
    link = item.link
    entity: Entity | None = None
    if link.type != link.Type.URL:
        entity = {"id": link.ref, "title": item.title}
        for name in ("status", "type", "key", "thread_id"):
            if value := getattr(item.target, name, None):
                entity[name] = value
    return {**evidence_link(item), "entity": entity, "added_at": link.added_at, "added_by_id": link.added_by_id}


class AddedEvidence(TypedDict):
    """`evidence_links` lists all of the artifact's links, old and new."""

    added: int
    evidence_links: list[EvidenceLink]
