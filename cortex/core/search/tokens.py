"""Text to words, and words to lexemes. No lexeme holds a quote or a backslash, so none needs escaping."""

import re
import threading
import unicodedata
from functools import lru_cache

import Stemmer

MAX_WORD_CHARACTERS = 100

# Scripts written without spaces (Thai, Lao, Myanmar, Khmer, kana, Han) and Hangul: each character is a word.
UNSPACED = (
    r"\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3041-\u3096\u30a1-\u30fa\u30fc"
    r"\u3400-\u9fff\uac00-\ud7a3\uf900-\ufaff\U00020000-\U0003ffff"
)
# Accents, Hebrew and Arabic vowel points, and characters that have no width.
IGNORED = r"\u0300-\u036f\u0591-\u05bd\u064b-\u0652\u00ad\u200c\u200d\u2060\ufe00-\ufe0f\ufeff"
_INDIC = r"\u0900-\u0963\u0966-\u0dff"  # \w leaves out their vowel signs
LETTER = rf"(?:[a-z0-9]|[^\W_{UNSPACED}]|[{_INDIC}])"
WORD = re.compile(
    r"([a-z](?:\+\+|#(?!\w))"  # C++, g++, C#
    r"|adr(?=[0-9])"  # ADR12 is ADR-12
    rf"|(?:[a-z0-9]++|[^\W_{UNSPACED}]|[{_INDIC}])++|[{UNSPACED}])"
    r"(?:['’]s\b)?"
)

_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_IGNORED = re.compile(f"[{IGNORED}]")
_WITHOUT_DECOMPOSITION = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe"})
_per_thread = threading.local()


def fold(text: str) -> str:
    """Without case, accents or width variants."""
    return text.lower() if text.isascii() else _NOT_ASCII.sub(_fold_run, text).lower()


def words(text: str) -> list[str]:
    return WORD.findall(fold(text))


def lexeme(word: str) -> str:
    """The form in which a folded word is indexed: its English stem, or a number without leading zeros."""
    return _lexeme(word[:MAX_WORD_CHARACTERS])


@lru_cache(maxsize=50_000)
def _lexeme(word: str) -> str:
    if word.isdigit():
        return word.lstrip("0") or "0"
    if not hasattr(_per_thread, "stemmer"):  # A stemmer keeps state, so threads can't share one.
        _per_thread.stemmer = Stemmer.Stemmer("english", 0)
    return str(_per_thread.stemmer.stemWord(word))


def _fold_run(run: re.Match[str]) -> str:
    # "™" would decompose into letters and join the word before it.
    decomposed = unicodedata.normalize("NFKD", run[0].replace("™", " ")).casefold()
    return unicodedata.normalize("NFC", _IGNORED.sub("", decomposed)).translate(_WITHOUT_DECOMPOSITION)
