"""Events as sentences. An event holds only IDs, so names are looked up: one query for each kind of thing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from artifacts.models import Artifact
from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal, Subcortex, Tier, Workspace
from cortex.assets.models import Asset
from cortex.discussions.models import Thread
from cortex.events.models import Event
from cortex.observations.models import Observation

# What stands between the actor and the subject. Any other type reads well enough by its own last word.
PHRASES = {
    "api_key.created": "issued an API key for",
    "api_key.revoked": "revoked an API key of",
    "artifact.changes_requested": "requested changes to",
    "artifact.check_retired": "retired a check of",
    "artifact.evidence_added": "added evidence to",
    "artifact.evidence_removed": "removed evidence from",
    "artifact.redacted": "redacted text in",
    "artifact.revision_declined": "declined a revision of",
    "artifact.revision_suggested": "suggested a revision of",
    "artifact.voted": "voted on",
    "asset.bound": "attached the file",
    "asset.created": "uploaded the file",
    "asset.projection_updated": "processed the file",
    "asset.redacted": "redacted the file",
    "asset.restored": "restored the file",
    "asset.trashed": "trashed the file",
    "asset.unbound": "detached the file",
    "asset.updated": "added a version of the file",
    "comment.created": "commented on",
    "comment.edited": "edited a comment on",
    "comment.redacted": "redacted text in a comment on",
    "comment.reopened": "reopened a comment on",
    "comment.resolved": "resolved a comment on",
    "member.added": "added the member",
    "member.removed": "removed the member",
    "member.updated": "changed the access of",
    "password.link_issued": "made a password link for",
    "password.reset": "used a link to reset the password of",
    "principal.created": "created the account of",
    "observation.created": "recorded the observation",
    "observation.redacted": "redacted text in the observation",
    "subcortex.created": "created the subcortex",
    "subcortex.updated": "changed the subcortex",
    "thread.created": "started the thread",
    "thread.redacted": "redacted text in the thread",
    "workspace.created": "created the workspace",
    "workspace.exported": "exported the workspace",
    "workspace.updated": "changed the workspace",
}
# These subjects have no name, so the sentence names what they belong to.
NAMED_BY = ("principal_id", "artifact_id", "thread_id")


class Name(NamedTuple):
    text: str
    url: str = ""


@dataclass(frozen=True)
class Sentence:
    event: Event
    who: str
    phrase: str
    subject: Name
    subject_id: str
    details: str


def sentences(actor: Actor, events: Sequence[Event]) -> list[Sentence]:
    names = dict(_names(actor, {id for event in events for id in (event.actor_id, _named_id(event))}))
    return [_sentence(event, names) for event in events]


def _sentence(event: Event, names: dict[str, Name]) -> Sentence:
    noun, _, verb = event.type.replace("_", " ").partition(".")
    phrase, subject_id = PHRASES.get(event.type, verb), _named_id(event)
    subject = names.get(subject_id) or Name(f"{'an' if noun.startswith(tuple('aeiou')) else 'a'} {noun}")
    if noun == "asset" and subject_id not in names:
        phrase, subject = phrase.removesuffix(" the file"), Name("a file")
    who = names.get(event.actor_id, Name("Someone"))
    return Sentence(event, who.text, phrase, subject, subject_id, ", ".join(_details(event)))


def _named_id(event: Event) -> str:
    if event.subject_id.startswith(("member_", "key_", "comment_")):
        return next(filter(None, map(event.data.get, NAMED_BY)), event.subject_id)
    return event.subject_id


def _names(actor: Actor, ids: set[str]) -> Iterator[tuple[str, Name]]:
    # Former members are named too: they are what an audit is often about.
    for id, name, handle in Principal.objects.filter(id__in=ids).values_list("id", "display_name", "handle"):
        yield id, Name(f"{name} (@{handle})")
    for artifact in Artifact.objects.visible_to(actor).filter(id__in=ids):
        yield artifact.id, Name(f"{artifact.key} {artifact.title}", artifact.get_absolute_url())
    for rows in (
        Workspace.objects.visible_to(actor).values_list("id", "name"),
        Subcortex.objects.visible_to(actor).values_list("id", "name"),
        Thread.objects.visible_to(actor).values_list("id", "title"),
        Observation.objects.visible_to(actor).values_list("id", "title"),
        Asset.objects.visible_to(actor).values_list("id", "current_version__file_name"),
    ):
        yield from ((id, Name(name)) for id, name in rows.filter(id__in=ids))


def _details(event: Event) -> Iterator[str]:
    data = event.data
    if "trust_tier" in data:
        yield Tier(data["trust_tier"]).label.lower() + (" with clearance" if data.get("has_clearance") else "")
    if data.get("version"):
        yield f"version {data['version']}"
    yield from (field.removesuffix("_md").replace("_", " ") for field in data.get("fields", ()))
    yield from data.get("scopes", ())
    if data.get("imported"):
        yield "by import"
