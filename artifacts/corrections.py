"""The search that someone probably meant, when theirs finds nothing.

The vocabulary only proposes words. One is offered when it stands in a title that the reader can see now.
"""

import re
import unicodedata
from typing import Any

from django.db.models import QuerySet

from artifacts import search
from artifacts.models import TitleWord
from cortex.accounts.actor import Actor
from cortex.core.search import MAX_QUERY_CHARACTERS, closest_word, parse_query, spelling_keys, title_words
from cortex.core.search.tokens import LETTER, fold

MAX_WORDS = 8
_TITLES_CHECKED = 200


def corrected_search(actor: Actor, visible: QuerySet[Any], typed: str) -> str | None:
    """`typed` with its misspelt words put right, if that finds any of the `visible` artifacts."""
    words = set(parse_query(typed).words)
    if len(words) > MAX_WORDS:
        return None
    corrections = {word: better for word in words if (better := _correction(actor, visible, word))}
    if not corrections:
        return None
    composed = unicodedata.normalize("NFC", typed)
    text = re.sub(f"{LETTER}+", lambda word: corrections.get(fold(word[0]), word[0]), composed)
    return text if len(text) <= MAX_QUERY_CHARACTERS and _finds_any(visible, text) else None


def _correction(actor: Actor, visible: QuerySet[Any], word: str) -> str | None:
    if not title_words(word) or _finds_any(visible, word):
        return None
    similar = TitleWord.objects.filter(workspace_id__in=list(actor.memberships), keys__overlap=spelling_keys(word))
    candidates = set(similar.values_list("word", flat=True)) - {word}
    while candidate := closest_word(word, candidates):
        if _is_in_a_title(visible, candidate):
            return candidate
        candidates.remove(candidate)
    return None


def _finds_any(visible: QuerySet[Any], text: str) -> bool:
    return search.matching(visible, parse_query(text)).exists()


def _is_in_a_title(visible: QuerySet[Any], word: str) -> bool:
    # The index also holds stems, and a visible "running" must not vouch for a hidden "run".
    titles = search.with_title_word(visible, word).values_list("title", "accepted_version__title")
    return any(word in title_words(f"{latest} {accepted or ''}") for latest, accepted in titles[:_TITLES_CHECKED])
