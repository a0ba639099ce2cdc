"""Load `vocabulary.toml`, and compare words without regard to letter case or accents."""

import json
import re
import tomllib
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from importlib.resources import files
from pathlib import Path

import yaml

from cortex.core.errors import Code, DomainError
from cortex.core.text import NotText, decode_text

MAX_MAP_BYTES = 65_536

_NOT_ASCII = re.compile(r"[^\x00-\x7f]")


def fold(text: str) -> str:
    """Lower case without accents. The length stays the same, so a match's position holds in the original."""
    if text.isascii():
        return text.lower()
    return _NOT_ASCII.sub(lambda char: _base_letter(char[0]), text).lower()


@lru_cache(maxsize=4096)
def _base_letter(char: str) -> str:
    return " " if char in "\u00a0\u202f" else unicodedata.normalize("NFD", char)[0].lower()[0]


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text))


def any_of(phrases: Iterable[str]) -> str:
    """A pattern for whole phrases, the longest first."""
    ordered = sorted(phrases, key=lambda phrase: (-len(phrase), phrase))
    return r"(?<![^\W_])(?:" + "|".join(map(_pattern_of, ordered)) + r")(?![^\W_])"


def _pattern_of(phrase: str) -> str:
    return "[ _-]".join(map(re.escape, phrase.split(" ")))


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


@lru_cache(maxsize=4096)
def kind_of(label: str) -> str | None:
    """What a label stands for: "**Decision-Makers**" and "3. Deciders" both give "deciders"."""
    if len(label) >= 80:
        return None
    name = "".join(words_of(re.sub(r"<[^>]*>|\{#[^}]*\}|(?<!\w):[a-z_]+:", "", label))).lstrip("0123456789")
    if kind := _KIND_BY_LABEL.get(name) or _KIND_BY_LABEL.get(re.sub(r"^(?:adr|rfc|document|doc)", "", name)):
        return kind
    halves = re.split("[/(（]", label)  # in two languages: "Estado / Status"
    return kind_of(halves[0]) if len(halves) == 2 and kind_of(halves[0]) == kind_of(halves[1]) else None


def says_nothing(text: str) -> bool:
    return not words_of(text) or fold(text).strip(" .*_()[]") in WORDS["nothing"]


def _spaced(wording: str) -> str:
    return " ".join(re.sub("[_-]", " ", fold(unicodedata.normalize("NFC", wording))).replace("\ufe0f", "").split())


class StatusWords:
    """The wordings of each status: the vocabulary's, and a team's own, which come first."""

    def __init__(self, status_map: Mapping[str, str] | None = None) -> None:
        self._own = {_spaced(wording): status for wording, status in (status_map or {}).items()}
        self._all = STATUS_BY_WORD | self._own
        self.pattern = re.compile(any_of(self._all))

    def meaning_of(self, wording: str) -> str | None:
        return self._all.get(_spaced(wording))

    def is_own(self, wording: str) -> bool:
        return bool(self._own) and _spaced(wording) in self._own


BUILT_IN = StatusWords()


def load_status_map(path: Path) -> dict[str, str]:
    """Read a team's wordings and the status that each stands for, from a TOML, YAML or JSON file."""

    def refusal(cause: str) -> DomainError:
        return DomainError(Code.VALIDATION_ERROR, f"The status map {path.name} can't be used. {cause}")

    if path.suffix.lower() not in (".toml", ".yaml", ".yml", ".json"):
        raise refusal("Its name must end in .toml, .yaml or .json.")
    try:
        if not path.is_file():
            raise refusal("There is no such file.")
        if path.stat().st_size > MAX_MAP_BYTES:
            raise refusal(f"It is larger than {MAX_MAP_BYTES // 1024} KiB.")
        pairs = _parsed(decode_text(path.read_bytes()), path.suffix.lower())
    except NotText as error:
        raise refusal(error.message) from None
    except (OSError, ValueError, yaml.YAMLError, RecursionError) as error:
        raise refusal(" ".join(str(error).split())[:300]) from None
    if not isinstance(pairs, dict) or not pairs:
        raise refusal("It must pair each wording with a status, such as “signed off” with “accepted”.")
    choices = list(_DATA["statuses"])
    for wording, status in pairs.items():
        if not _spaced(wording):
            raise refusal("One wording is empty.")
        if not isinstance(status, str) or fold(status.strip()) not in choices:
            raise refusal(f"“{wording[:60]}” must stand for one of {', '.join(choices)}.")
    return {wording: fold(status.strip()) for wording, status in pairs.items()}


def _parsed(text: str, suffix: str) -> object:
    if suffix == ".toml":
        return tomllib.loads(text)
    # BaseLoader keeps `yes` and `1` as words.
    return json.loads(text) if suffix == ".json" else yaml.load(text, yaml.BaseLoader)
