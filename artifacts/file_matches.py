"""Which file made a search find an artifact whose own text doesn't match."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Case, Q, When
from django.db.models.functions import Left

from artifacts import limits
from artifacts.listing import Listed
from cortex.accounts.actor import Actor
from cortex.assets.models import Asset, Binding
from cortex.core.search import Fragment, Query, snippet


@dataclass(frozen=True)
class FileMatch:
    file_name: str
    passage: list[Fragment]


def file_matches(actor: Actor, entries: Sequence[Listed], query: Query) -> dict[str, FileMatch]:
    """By artifact ID, in at most two queries. Reads no more of a file than search does."""
    unexplained = [
        entry
        for entry in entries
        if entry.artifact.has_used_files and not any(part.is_match for part in entry.title + entry.snippet)
    ]
    version_ids = [id for entry in unexplained for id in (entry.text.id, entry.artifact.latest_version_id)]
    uses = Binding.objects.filter(
        Q(owner_id__in=version_ids) | Q(domain=Binding.Domain.EVIDENCE, is_hard=True),
        parent_id__in=[entry.artifact.id for entry in unexplained],
        asset__in=Asset.objects.visible_to(actor),
        version__searched_text__isnull=False,
    )
    if not unexplained or not (counts := Counter(id for id, _ in set(uses.values_list("parent_id", "version_id")))):
        return {}
    share = Case(*(When(parent_id=id, then=limits.SEARCHED_PER_ARTIFACT // count) for id, count in counts.items()))
    texts = uses.filter(parent_id__in=counts).order_by("id")
    matches: dict[str, FileMatch] = {}
    for id, name, text in texts.values_list(
        "parent_id", "version__file_name", Left("version__searched_text__text", share)
    ):
        passage = [] if id in matches else snippet(text, query)
        if any(part.is_match for part in passage):
            matches[id] = FileMatch(name, passage)
    return matches
