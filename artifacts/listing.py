"""Artifacts as a list shows them: the text that readers get, why each matched a search, and what replaced it."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import QuerySet

from artifacts.chains import final_successors
from artifacts.models import Artifact, Version
from cortex.accounts.actor import Actor
from cortex.accounts.visibility import ContentQuerySet
from cortex.core.markdown import plain_text, without_leading_title
from cortex.core.prepared import prepared
from cortex.core.search import Fragment, Query, snippet

SUMMARY_CHARACTERS = 220


@dataclass(frozen=True)
class Listed:
    artifact: Artifact
    text: Version
    """The accepted version, if there is one. Its body is loaded only in a search."""
    title: list[Fragment]
    snippet: list[Fragment]
    """Plain text: the summary or, in a search, the passage that matched."""
    snippet_is_from_revision: bool
    replacement: Artifact | None
    replacement_title: str


def list_rows() -> ContentQuerySet[Artifact]:
    """With as much of the subcortex and the owner as a list shows."""
    own = (field.name for field in Artifact._meta.concrete_fields if field.name != "summary_md")
    return Artifact.objects.select_related("subcortex", "owner").only(*own, "subcortex__name", "owner__display_name")


def listed(actor: Actor, artifacts: Sequence[Artifact], query: Query | None = None) -> list[Listed]:
    """Takes one query, and one more if any of the artifacts is superseded."""
    replacements = final_successors(actor, artifacts)
    ids = {_shown_version_id(artifact) for artifact in (*artifacts, *replacements.values())}
    if query:
        ids.update(artifact.latest_version_id for artifact in artifacts if artifact.has_pending_revision)
    versions = {version.id: version for version in _versions(bool(query), ids=list(ids))}

    def entry(artifact: Artifact) -> Listed:
        text, replacement = versions[_shown_version_id(artifact)], replacements.get(artifact.id)
        title = snippet(text.title, query, len(text.title)) if query else [Fragment(text.title, False)]
        passage = _passage(text, query) if query else _summary(text)
        is_from_revision = False
        if query and artifact.has_pending_revision and not _has_match(title + passage):
            revised = _revised_passage(versions[artifact.latest_version_id], query)
            if is_from_revision := _has_match(revised):
                passage = revised
        replacement_title = versions[_shown_version_id(replacement)].title if replacement else ""
        return Listed(artifact, text, title, passage, is_from_revision, replacement, replacement_title)

    # A draft can be deleted between the two queries.
    return [entry(artifact) for artifact in artifacts if _shown_version_id(artifact) in versions]


@prepared
def _versions(with_bodies: bool, *, ids: list[str]) -> QuerySet[Version]:
    return Version.objects.filter(id__in=ids).only("number", "title", "summary_html", *["body_html"] * with_bodies)


def _shown_version_id(artifact: Artifact) -> str:
    return artifact.accepted_version_id or artifact.latest_version_id


def _summary(version: Version) -> list[Fragment]:
    text = " ".join(plain_text(version.summary_html).split())
    if len(text) > SUMMARY_CHARACTERS:
        text = text[:SUMMARY_CHARACTERS].rstrip() + "…"
    return [Fragment(text, False)] if text else []


def _passage(version: Version, query: Query) -> list[Fragment]:
    summary = snippet(plain_text(version.summary_html), query)
    if _has_match(summary):
        return summary
    body = snippet(plain_text(without_leading_title(version.body_html, version.title)), query)
    return body if _has_match(body) or not summary else summary


def _revised_passage(revision: Version, query: Query) -> list[Fragment]:
    passage = _passage(revision, query)
    return passage if _has_match(passage) else snippet(revision.title, query)


def _has_match(fragments: list[Fragment]) -> bool:
    return any(fragment.is_match for fragment in fragments)
