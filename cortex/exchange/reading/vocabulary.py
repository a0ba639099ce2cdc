"""Load `vocabulary.toml`, and compare words without regard to letter case or accents."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from importlib.resources import files


def fold(text: str) -> str:
    """Lower case without accents. The length stays the same, so a match's position holds in the original."""
    if text.isascii():
        return text.lower()
    return "".join(unicodedata.normalize("NFD", char)[0].lower()[0] for char in text.replace("\u00a0", " "))


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text))


def any_of(phrases: Iterable[str]) -> str:
    """A pattern for whole phrases, the longest first."""
    ordered = sorted(phrases, key=lambda phrase: (-len(phrase), phrase))
    return r"(?<![^\W_])(?:" + "|".join(phrase.replace(" ", "[ _-]") for phrase in ordered) + r")(?![^\W_])"


def _table(name: str) -> dict[str, set[str]]:
    return {key: {fold(phrase.strip()) for phrase in re.split("[,\n]", text)} for key, text in _DATA[name].items()}


def _meanings(table: dict[str, set[str]]) -> dict[str, str]:
    return {phrase: meaning for meaning, phrases in table.items() for phrase in phrases}


_DATA = tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text(encoding="utf-8"))
LABELS = _table("labels")
WORDS = _table("words")
STATUS_BY_WORD = _meanings(_table("statuses"))
MONTH_BY_NAME = {name: int(month) for name, month in _meanings(_table("months")).items()}
_KIND_BY_LABEL = {label.replace(" ", ""): kind for label, kind in _meanings(LABELS).items()}


def kind_of(label: str) -> str | None:
    """What a label stands for: "**Decision-Makers**" and "3. Deciders" both give "deciders"."""
    return _KIND_BY_LABEL.get("".join(words_of(label)).lstrip("0123456789")) if len(label) < 80 else None


def says_nothing(text: str) -> bool:
    return not words_of(text) or fold(text).strip(" .*_()[]") in WORDS["nothing"]
