"""Read the status that a record states. Whatever is unclear is never read as accepted."""

import re
from dataclasses import dataclass, replace

from cortex.exchange.reading.badges import badges_in
from cortex.exchange.reading.dates import WrittenDate, find_date, without_date
from cortex.exchange.reading.fields import Field
from cortex.exchange.reading.outline import STRIKE_TAG, plain
from cortex.exchange.reading.vocabulary import (
    MONTH_BY_NAME,
    STATUS_BY_WORD,
    WORDS,
    StatusWords,
    any_of,
    fold,
    says_nothing,
    words_of,
)

MAX_ENTRIES = 200

_LEAD_IN = re.compile(rf"[\W_]*(?:{any_of(WORDS['subjects'])} )?(?:{any_of(WORDS['auxiliaries'] | WORDS['mostly'])} )*")
_ENDS_THERE = re.compile(rf"\s*(?:$|[^\w\s]|\d|{any_of({*WORDS['connectors'], *MONTH_BY_NAME} - {'may'})})")
_CONDITION = re.compile(rf"\s*\?|[\W_]*{any_of(WORDS['conditions'])}|\W*not yet\W*$|\s*[:=]\s*(?:no|false)\b|\s*by\W*$")
_AWAITS_CONSENT = re.compile(rf"[\W_]*(?:but )?{any_of(WORDS['waiting'])}[^.;,)]{{0,40}}?{any_of(WORDS['consents'])}")
_PARTIAL = re.compile(any_of(WORDS["partial"]))
_ENDINGS = any_of(word for word, meaning in STATUS_BY_WORD.items() if meaning in ("deprecated", "superseded"))
_THEN = r"(?:(?:but|then|later|now|since|and|dann|spater|puis|luego) )"
_NOBODY = rf"{any_of(WORDS['nothing'])}|\S*(?:xx|nnn|yyy)"
_ENDED_LATER = re.compile(
    rf"[,;.(–—-]\s*{_THEN}*({_ENDINGS})(?:\W*$| by (?!{_NOBODY}|.*{_PARTIAL.pattern})\w)"
    rf"|^\W*{_THEN}+({_ENDINGS})(?!.*{_PARTIAL.pattern})"
)
# German and Chinese put the verb last.
_BY_ANOTHER = re.compile(r"\W*(?:(?:durch|von) .{1,200} (?:ersetzt|abgelost)\W*|已被(?!.*部分).{1,200}(?:取代|替代).*)")
# German has one word for "supersedes" and "superseded", and French only an accent between them.
_SUPERSEDES_ANOTHER = re.compile(r"(?:ersetzt|(?:annule et )?remplace)\b\W*(?!(?:durch|von|am|par|siehe)\b)\w")
_NEVER_IN_FORCE = re.compile(any_of(WORDS["never_in_force"]))
_TICKED_OFF = ("done", "complete", "completed")
_AGENT = re.compile(r"\s*(?:by|durch|von|par|por)\b[\s:]*(.*)")
_DECORATION = re.compile(r"^(?:[*+-]|\d\d?\.)\s+(?:\[[xX]\])?|^>\s*|(?<!\w):[a-z_]+:(?!\w)")  # bullets, :emoji:
_STRIKE = re.compile(rf"~~|{STRIKE_TAG.pattern}", re.I)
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
    known = [(field, status) for field in found if (status := status_in(field, words)) and status.meaning]
    if len(known) != 1:
        return []
    field, status = known[0]
    return [field] if field.section or WORDS["progress"].isdisjoint(words_of(status.text)[:1]) else []


def with_banners(fields: list[Field], banners: list[Field], words: StatusWords) -> list[Field]:
    """A banner counts where there is no other status, or where it ends a record whose status nobody updated."""
    meanings = {status.meaning for field in fields if (status := status_in(field, words))}
    taken = {number for field in fields for number, _ in field.values if number >= 0}
    wanted = _CAUTION if not meanings else () if meanings & set(_CAUTION[:3]) else _CAUTION[:3]
    return fields + [
        banner
        for banner in banners
        if (status := status_in(banner, words)) and status.meaning in wanted and status.line not in taken
        if status.line >= 0 or not meanings
    ]


def status_before_the_end(fields: list[Field], words: StatusWords) -> str:
    """How a superseded record stood until then: in force, unless the file shows that it never was."""
    if any(_NEVER_IN_FORCE.search(fold(plain(field.text))) for field in fields):
        return "proposed"
    unstruck = [replace(f, values=[(line, _STRIKE.sub(" → ", text)) for line, text in f.values]) for f in fields]
    stated = {entry.meaning for field in unstruck for entry in _entries(field, words)}
    if "accepted" in stated or not stated & {"proposed", "draft", "rejected"}:
        return "accepted"
    return "draft" if stated <= {"draft", "superseded", None} else "proposed"


def _is_about_other_state(field: Field, words: StatusWords) -> bool:
    """A section called "State", or prose under "Current status", is as likely to be about the program's."""
    label = fold(field.label)
    is_doubtful = "statu" not in label or ("current" in label and len(field.text.split()) > 5)
    return is_doubtful and bool(field.section) and not any(entry.meaning for entry in _entries(field, words))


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
        for markup, _, shown in badges_in(value):
            value = value.replace(markup, shown)
        steps = _ARROW.split(_DECORATION.sub("", value))
        for step in steps:
            text = plain(step).strip("*_ ")
            if not words.is_own(text) and (says_nothing(text) or _is_placeholder(text)):
                continue
            entry = _entry(text, line, words, is_first=not entries)
            if not entry.meaning and step is not steps[0] and "<br" not in value and text.isalpha():
                entries.clear()  # "Accepted → Frozen" has moved on, to a status that isn't known
                entry = replace(entry, text=plain(value))
            if entry.meaning or not value.startswith(">"):  # a quotation is the template's advice
                is_bare = entry.is_bare and len(steps) == 1 and "](" not in value and not _STRIKE.search(value)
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
    if _BY_ANOTHER.fullmatch(undated) and not _PARTIAL.search(undated):
        return StatedStatus(text, "superseded", line, date)
    if not match or not _LEAD_IN.fullmatch(undated[: match.start()]):
        return StatedStatus(text, None, line)
    word, rest = match[0], undated[match.end() :]
    # Under a first entry, "Approved by: Ana" and "Review: yearly" are notes on it, not the next step of a history.
    is_note = not is_first and not date and (bool(re.match(r"[\s:]*\w", rest)) or word in _TICKED_OFF)
    if _SUPERSEDES_ANOTHER.match(undated, match.start()) and "remplacé" not in text.lower():
        return StatedStatus(text, None, line)
    meaning = words.meaning_of(word)
    if meaning == "accepted":
        is_conditional = _CONDITION.match(rest) or _AWAITS_CONSENT.match(rest)
        holds = bool(_ENDS_THERE.match(rest)) and not is_conditional and not is_note
        if ended := _ENDED_LATER.search(rest):
            return StatedStatus(text, words.meaning_of(ended[1] or ended[2]), line)
    elif meaning == "superseded":
        names_nothing = (agent := _AGENT.match(rest)) and says_nothing(agent[1]) and not is_first
        holds = not (_PARTIAL.search(re.split(r"\d[:.] ", rest)[0]) or names_nothing)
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
    if len(choices) == 2 and re.fullmatch(rf"\w+, {_ENDINGS}", folded):  # a history
        return False
    return len(meanings) > 1 or bool(re.fullmatch(r"\{.*\}|<.*>", folded) and (len(choices) > 1 or not meanings))
