"""The search that someone probably meant, when theirs finds nothing.

The vocabulary only proposes words. One is offered when it stands in a title that the reader can see now.
"""

import re
import unicodedata
from typing import Any

from django.db import connection
from django.db.models import QuerySet

from artifacts import search
from cortex.accounts.actor import Actor
from cortex.core.search import MAX_QUERY_CHARACTERS, closest_word, parse_query, spelling_keys, title_words
from cortex.core.search.tokens import LETTER, fold

MAX_WORDS = 8
_TITLES_CHECKED = 200

# One probe of the index for each key. Given `keys && ...`, the planner underrates the comparison and reads every row.
_SHARING_A_KEY = """
    SELECT word FROM unnest(%s::text[]) AS key JOIN artifacts_titleword ON keys @> ARRAY[key]
    WHERE workspace_id = ANY(%s)
"""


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
    candidates = _similar_words(actor, word) - {word}
    while candidate := closest_word(word, candidates):
        if _is_in_a_title(visible, candidate):
            return candidate
        candidates.remove(candidate)
    return None


def _similar_words(actor: Actor, word: str) -> set[str]:
    with connection.cursor() as cursor:
        cursor.execute(_SHARING_A_KEY, [spelling_keys(word), list(actor.memberships)])
        return {similar for (similar,) in cursor.fetchall()}


def _finds_any(visible: QuerySet[Any], text: str) -> bool:
    return search.matching(visible, parse_query(text)).exists()


def _is_in_a_title(visible: QuerySet[Any], word: str) -> bool:
    # The index also holds stems, and a visible "running" must not vouch for a hidden "run".
    titles = search.with_title_word(visible, word).values_list("title", "accepted_version__title")
    return any(word in title_words(f"{latest} {accepted or ''}") for latest, accepted in titles[:_TITLES_CHECKED])
