"""Finding a quoted passage in a text, and again in its later versions.

A passage is known by its words and by what surrounds them. Whitespace is left out of every comparison, because
browsers, tables and rewrapped lines all disagree about it. static/js/passages.js reads a page in the same way.
"""

import re
import unicodedata
from dataclasses import dataclass
from html import unescape
from itertools import islice

from rapidfuzz.distance import LCSseq

from cortex.core.errors import invalid
from cortex.core.validation import Text

QUOTE = Text(1, 2_000, multiline=True)
CONTEXT = Text(0, 500, multiline=True)
MAX_OCCURRENCES = 100

_CONTEXT_LENGTH = 100
_MAX_CANDIDATES = 5 * MAX_OCCURRENCES
_NOT_TEXT = re.compile(r'<pre [^>]*class="mermaid".*?</pre>|<[^>]*>', re.S)
_WHITESPACE = re.compile(r"[\s\ufeff]+")


@dataclass(frozen=True)
class Passage:
    quote: str
    before: str
    after: str
    # How often the same words stood in the text, and how well the likeliest of the others fitted this context.
    occurrences: int
    runner_up: int


def quotable_text(html: str) -> str:
    return _squeezed(unescape(_NOT_TEXT.sub("", html)))


def select(text: str, quote: str, prefix: str = "", suffix: str = "") -> Passage:
    """The passage of a `quotable_text` that someone means. The context is needed only where its words repeat."""
    quote = " ".join(QUOTE.clean("quote", quote).split())
    before = _squeezed(CONTEXT.clean("quote_prefix", prefix))[-_CONTEXT_LENGTH:]
    after = _squeezed(CONTEXT.clean("quote_suffix", suffix))[:_CONTEXT_LENGTH]
    spellings = (quote, unicodedata.normalize("NFC", quote), unicodedata.normalize("NFD", quote))
    quote = next((spelling for spelling in spellings if _squeezed(spelling) in text), quote)
    contexts = _contexts(text, quote)
    if not contexts:
        raise invalid("quote", "These words are not in this version. Quote the text as it reads.", "not_found")
    if len(contexts) > MAX_OCCURRENCES or (len(contexts) > 1 and not (before or after)):
        raise invalid("quote", "These words stand in several places. Quote a longer passage.", "ambiguous")
    # A short context is compared with as little of the text, or its letters would be found scattered anywhere.
    chosen = max(contexts, key=lambda c: _fit((c[0][-len(before) :], c[1][: len(after)]), before, after))
    fits = sorted(_fit(context, *chosen) for context in contexts)
    return Passage(quote, *chosen, occurrences=len(contexts), runner_up=fits[-2] if len(fits) > 1 else 0)


def locate(text: str, passage: Passage) -> int | None:
    """Which occurrence of its words in a `quotable_text` the passage is, from 0. None if it is gone."""
    fits = [_fit(context, passage.before, passage.after) for context in _contexts(text, passage.quote)]
    if not fits:
        return None
    # One of several has gone. It was this one, unless some place is clearly likelier than its old rivals were.
    perfect = _fit((passage.before, passage.after), passage.before, passage.after)
    if len(fits) < passage.occurrences and max(fits) < passage.runner_up + (perfect - passage.runner_up) / 3:
        return None
    return fits.index(max(fits))


def _contexts(text: str, quote: str) -> list[tuple[str, str]]:
    words = _squeezed(quote)
    places = islice(re.finditer(re.escape(words), text), _MAX_CANDIDATES) if words else ()
    return [
        (
            text[max(0, place.start() - _CONTEXT_LENGTH) : place.start()],
            text[place.end() : place.end() + _CONTEXT_LENGTH],
        )
        for place in places
    ]


def _fit(context: tuple[str, str], before: str, after: str) -> int:
    """How alike two surroundings are. Near text is counted more often, as it tends to move along with the passage."""
    return sum(
        LCSseq.similarity(context[0][-reach:], before[-reach:]) + LCSseq.similarity(context[1][:reach], after[:reach])
        for reach in (10, 20, 40, _CONTEXT_LENGTH)
    )


def _squeezed(text: str) -> str:
    return _WHITESPACE.sub("", text)
