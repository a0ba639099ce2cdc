"""Choosing what the measured requests will ask for."""

from random import Random
from typing import TypeVar

from artifacts import search
from artifacts.models import Artifact, Status
from benchmarks.data.cast import Cast
from benchmarks.data.prose import ARTIFACTS_PER_CODE_NAME, code_name, vocabulary
from benchmarks.installation import Sample
from cortex.accounts.actions.api_keys import create_api_key
from cortex.core.search import parse_query

SAMPLE_SIZE = 5000

T = TypeVar("T")


def take_sample(cast: Cast, password: str) -> Sample:
    chance = Random("sample")
    visible = Artifact.objects.visible_to(cast.visitor).order_by("id")
    names = range(Artifact.objects.count() // ARTIFACTS_PER_CODE_NAME)

    def some(values: list[T]) -> list[T]:
        return chance.sample(values, min(len(values), SAMPLE_SIZE))

    return Sample(
        api_key=create_api_key(actor=cast.visitor, name="Benchmark").secret,
        handle=cast.visitor.principal.handle,
        password=password,
        workspace=cast.workspace.slug,
        artifact_ids=some(list(visible.values_list("id", flat=True))),
        accepted_ids=some(list(visible.filter(status=Status.ACCEPTED).values_list("id", flat=True))),
        subcortex_ids=[subcortex.id for subcortex in cast.subcortexes],
        owner_ids=[person.id for person in cast.people],
        tags=[tag for tag in cast.tags if visible.filter(tags__contains=[tag]).exists()],
        common_words=_words_in_half(),
        rare_words=[code_name(number) for number in some(list(names))],
        title_words=[max(title.split(), key=len) for title in some(list(visible.values_list("title", flat=True)))],
    )


def _words_in_half() -> list[str]:
    """Those that a search finds in 47 to 53% of 2,000 artifacts."""
    rows = Artifact.objects.filter(id__in=list(Artifact.objects.values_list("id", flat=True)[:2000]))
    total = rows.count()
    shares = {word: search.matching(rows, parse_query(word)).count() / total for word in vocabulary()[55:115]}
    return [word for word, share in shares.items() if 0.47 <= share <= 0.53]
