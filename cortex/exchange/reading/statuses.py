"""Read the status that a record states. Whatever is unclear is never read as accepted."""

import re
from dataclasses import dataclass, replace

from cortex.exchange.reading.dates import WrittenDate, find_date, without_date
from cortex.exchange.reading.fields import Field
from cortex.exchange.reading.outline import plain
from cortex.exchange.reading.vocabulary import STATUS_BY_WORD, WORDS, StatusWords, any_of, fold, says_nothing, words_of

MAX_ENTRIES = 200

_LEAD_IN = re.compile(rf"[\W_]*(?:{any_of(WORDS['subjects'])} )?(?:{any_of(WORDS['auxiliaries'])} )*")
_ENDS_THERE = re.compile(rf"\s*(?:$|[^\w\s]|\d|{any_of(WORDS['connectors'])})")
_CONDITION = re.compile(rf"\s*\?|[\W_]*{any_of(WORDS['conditions'])}|\s*[:=]\s*(?:no|false)\b|\s*by\W*$")
_PARTIAL = re.compile(any_of(WORDS["partial"]))
_ENDINGS = any_of(word for word, meaning in STATUS_BY_WORD.items() if meaning in ("deprecated", "superseded"))
_ENDED_LATER = re.compile(rf"[,;(–—-]\s*(?:(?:but|then|later|now|since) )*({_ENDINGS})\W*$")
_AGENT = re.compile(r"\s*(?:by|durch|von|par|por)\b[\s:]*(.*)")
_DECORATION = re.compile(r"^(?:[*+-]|\d\d?\.)\s+(?:\[[xX]\])?|^>\s*|(?<!\w):[a-z_]+:(?!\w)")  # bullets, :emoji:
_ARROW = re.compile(r"→|⇒|[-=]+>|<br ?/?>")
# Where two places disagree, the first of these wins.
_CAUTION = ("superseded", "rejected", "deprecated", "draft", "proposed", "accepted")


@dataclass(frozen=True)
class StatedStatus:
    text: str
    meaning: str | None  # a key of the vocabulary's statuses, or None if it has no such word
    line: int
    date: WrittenDate | None = None
    is_bare: bool = False  # the line says nothing else


def read_status(fields: list[Field], words: StatusWords) -> tuple[StatedStatus | None, list[StatedStatus]]:
    """The status that counts, and the other statements that disagree with it."""
    stated = [status for field in fields if (status := status_in(field, words))]
    known = sorted((status for status in stated if status.meaning), key=lambda s: _CAUTION.index(s.meaning or ""))
    if not known:
        return (stated[0] if stated else None), []
    return known[0], [status for status in known if status.meaning != known[0].meaning]


def status_fields(fields: list[Field], words: StatusWords) -> list[Field]:
    """The prominent status fields, or else the only one in the rest of the text."""
    found = [field for field in fields if field.kind == "status" and not _is_about_other_state(field, words)]
    if prominent := [field for field in found if field.is_prominent]:
        return prominent
    known = [field for field in found if (status := status_in(field, words)) and status.meaning]
    return known if len(known) == 1 else []


def _is_about_other_state(field: Field, words: StatusWords) -> bool:
    """A section called "State" is as likely to be about the program's."""
    return (
        "statu" not in fold(field.label) and bool(field.section) and not any(e.meaning for e in _entries(field, words))
    )


def status_in(field: Field, words: StatusWords) -> StatedStatus | None:
    """In a history the latest entry wins: by date if all have one, else the last."""
    entries = _entries(field, words)
    known = [entry for entry in entries if entry.meaning]
    # "Amended by 9" under "Superseded" is a cross-reference, not a return to force.
    history = [entry for entry in known if not re.match(r"\W*amended", fold(entry.text))] or known
    if not history:
        return entries[0] if entries else None
    if all(entry.date for entry in history):
        return max(reversed(history), key=lambda entry: str(entry.date and entry.date.settle("day")))
    return history[-1]


def _entries(field: Field, words: StatusWords) -> list[StatedStatus]:
    entries: list[StatedStatus] = []
    for line, value in field.values[:MAX_ENTRIES]:
        if re.match(r"[*+-]\s+\[ \]", value):  # an option that nobody ticked
            continue
        steps = _ARROW.split(_DECORATION.sub("", value))
        for step in steps:
            text = plain(step).strip("* ")
            if not words.is_own(text) and (says_nothing(text) or _is_placeholder(text)):
                continue
            entry = _entry(text, line, words, is_first=not entries)
            if entry.meaning or not value.startswith(">"):  # a quotation is the template's advice
                is_bare = entry.is_bare and len(steps) == 1 and not re.search(r"\]\(|~~", value)
                entries.append(replace(entry, is_bare=is_bare))
    # Nothing is both accepted and rejected: this is a template's list of choices, one to a line.
    undated = {entry.meaning for entry in entries if entry.is_bare and not entry.date}
    return [] if len(undated) > 2 and {"accepted", "rejected"} <= undated else entries


def _entry(text: str, line: int, words: StatusWords, *, is_first: bool) -> StatedStatus:
    date = find_date(text)
    undated = without_date(text)
    if words.is_own(undated):
        return StatedStatus(text, words.meaning_of(undated), line, date, is_bare=True)
    match = words.pattern.search(undated)
    if not match or not _LEAD_IN.fullmatch(undated[: match.start()]):
        return StatedStatus(text, None, line)
    word, rest = match[0], undated[match.end() :]
    # Under a first entry, "Approved by: Ana" and "Review: yearly" are notes on it, not the next step of a history.
    is_note = not is_first and not date and bool(re.match(r"[\s:]*\w", rest))
    meaning = words.meaning_of(word)
    if meaning == "accepted":
        holds = bool(_ENDS_THERE.match(rest)) and not _CONDITION.match(rest) and not is_note
        if ended := _ENDED_LATER.search(rest):
            return StatedStatus(text, words.meaning_of(ended[1]), line)
    elif meaning == "superseded":
        is_active_voice = word == "ersetzt" and re.match(r"\W*(?!durch|von|am)\w", rest)  # German has one word for both
        names_nothing = (agent := _AGENT.match(rest)) and says_nothing(agent[1]) and not is_first
        holds = not (_PARTIAL.search(rest) or is_active_voice or names_nothing)
    else:
        holds = not is_note or (meaning in ("deprecated", "rejected") and bool(_ENDS_THERE.match(rest)))
    if not holds:
        return StatedStatus(text, None, line)
    return StatedStatus(text, meaning, line, date, is_bare=not words_of(rest))


def _is_placeholder(text: str) -> bool:
    """A template's choices, such as `{proposed | accepted}`, or its `{status}`."""
    folded = fold(text)
    choices = [choice.strip(" {}[]<>().\"'") for choice in re.split(r"[|/,]|\bor\b|\boder\b", folded)]
    meanings = {STATUS_BY_WORD[choice] for choice in choices if choice in STATUS_BY_WORD}
    return len(meanings) > 1 or bool(re.fullmatch(r"\{.*\}|<.*>", folded) and (len(choices) > 1 or not meanings))
