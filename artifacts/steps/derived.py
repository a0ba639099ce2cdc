"""What is worked out from an artifact and kept in step with it, in the same transaction."""

from collections import defaultdict
from collections.abc import Sequence

from django.db import connection
from django.db.models.functions import Left

from artifacts import limits
from artifacts.models import Artifact, Citation, EvidenceLink, FileText, SearchEntry, TitleWord, Version
from cortex.assets.bindings import used_by
from cortex.core.markdown import plain_text
from cortex.core.search import INDEX_VERSION, document_vector, spelling_keys, title_words
from cortex.discussions.actions import threads

_DERIVE_HEADINGS = """
    INSERT INTO artifacts_searchheading AS heading (artifact_id, vector)
    SELECT artifact_id, ts_filter(vector, '{a,b}') FROM artifacts_searchentry WHERE artifact_id = ANY(%s)
    ON CONFLICT (artifact_id) DO UPDATE SET vector = excluded.vector WHERE heading.vector <> excluded.vector
"""


def refresh_derived(artifact: Artifact) -> None:
    refresh_search_entry(artifact)
    refresh_citations(artifact)
    title = artifact.canonical_version.title
    threads.follow_artifact(thread_id=artifact.thread_id, title=title, sensitivity=artifact.sensitivity)


def refresh_search_entry(artifact: Artifact) -> None:
    refresh_search_entries([artifact])


def refresh_search_entries(artifacts: Sequence[Artifact]) -> None:
    SearchEntry.objects.bulk_create(
        [SearchEntry(artifact_id=each.id, vector=_vector_of(each), index_version=INDEX_VERSION) for each in artifacts],
        update_conflicts=True,
        unique_fields=["artifact"],
        update_fields=["vector", "index_version"],
    )
    with connection.cursor() as cursor:
        cursor.execute(_DERIVE_HEADINGS, [[artifact.id for artifact in artifacts]])
    words: dict[str, set[str]] = defaultdict(set)
    for artifact in artifacts:
        words[artifact.workspace_id] |= title_words(" ".join(version.title for version in _live_versions(artifact)))
    for workspace_id, found in words.items():
        _learn_words(workspace_id, found)


def refresh_citations(artifact: Artifact) -> None:
    evidence = artifact.evidence.current().filter(type=EvidenceLink.Type.ARTIFACT)
    cited = {id for version in _live_versions(artifact) for id in version.linked_ids}
    cited = cited.union(evidence.values_list("ref", flat=True)) - {artifact.id}
    artifact.citations_made.exclude(target_id__in=cited).delete()
    targets = Artifact.objects.filter(workspace_id=artifact.workspace_id, id__in=cited).values_list("id", flat=True)
    Citation.objects.bulk_create([Citation(source=artifact, target_id=id) for id in targets], ignore_conflicts=True)


def _vector_of(artifact: Artifact) -> str:
    versions = _live_versions(artifact)
    return document_vector(
        title="\n".join(dict.fromkeys(version.title for version in versions)),
        labels=[artifact.key, *artifact.tags],
        summary="\n".join(dict.fromkeys(plain_text(version.summary_html) for version in versions)),
        body="\n".join(dict.fromkeys(plain_text(version.body_html) for version in versions)),
        files=_file_texts(artifact, versions) if artifact.has_used_files else (),
    )


def _file_texts(artifact: Artifact, versions: list[Version]) -> list[str]:
    links = artifact.evidence.current().filter(type=EvidenceLink.Type.ASSET).values_list("id", flat=True)
    uses = used_by(*links, *(version.id for version in versions))
    if not artifact.is_sensitive:
        # Such a use keeps its file open for as long as the artifact is, whatever becomes of the file's other uses.
        uses = uses.filter(may_reveal=True, asset__is_marked_sensitive=False)
    rows = FileText.objects.filter(version__in=uses.values("version_id")).exclude(text="").order_by("version_id")
    share = limits.SEARCHED_PER_ARTIFACT // max(rows.count(), 1)
    return list(rows.values_list(Left("text", share), flat=True))


def _learn_words(workspace_id: str, words: set[str]) -> None:
    known = TitleWord.objects.filter(workspace_id=workspace_id, word__in=words).values_list("word", flat=True)
    TitleWord.objects.bulk_create(
        TitleWord(workspace_id=workspace_id, word=word, keys=spelling_keys(word)) for word in words.difference(known)
    )


def _live_versions(artifact: Artifact) -> list[Version]:
    """The text that readers get, and a revision of it that awaits a decision."""
    return [artifact.canonical_version, *([artifact.latest_version] if artifact.has_pending_revision else [])]
