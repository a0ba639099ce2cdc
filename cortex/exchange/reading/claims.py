"""Find where a record says that it supersedes another, or is superseded by one."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from cortex.exchange.reading.dates import find_date
from cortex.exchange.reading.fields import Field
from cortex.exchange.reading.links import DESTINATION, is_local
from cortex.exchange.reading.outline import MAX_VALUE_LENGTH, STRIKE_TAG, Outline
from cortex.exchange.reading.vocabulary import LABELS, STATUS_BY_WORD, WORDS, any_of, fold, words_of

_SUPERSEDED = any_of(word for word, meaning in STATUS_BY_WORD.items() if meaning == "superseded")
_PASSIVE, _ACTIVE = any_of(LABELS["superseded_by"]), any_of(LABELS["supersedes"])
_PARTIAL = re.compile(any_of(WORDS["partial"]))
_PHRASE = re.compile(
    rf"(?P<passive>{_PASSIVE}|{_SUPERSEDED}[^\[\]]{{1,30}}?\b(?:by|durch|par|por)\b)"
    rf"|(?P<active>{_ACTIVE}|\blost(?= .{{1,200}} ab\b))|{_SUPERSEDED}|\bdurch(?= .{{1,200}} (?:ersetzt|abgelost)\W*$)"
    r"|(?<!\w)已被(?!.*部分)(?=.{1,200}(?:取代|替代))"
)
# A quick test of whether a line is worth a closer look.
_VERBS = re.compile("|".join(sorted({phrase.split()[0] for phrase in LABELS["superseded_by"] | LABELS["supersedes"]})))
_THIS_RECORD = any_of(subject for subject in WORDS["subjects"] if " " in subject)
_LEAD_IN = re.compile(
    rf"[\W_]*(?:{any_of(WORDS['notices'])}[\W_]+|[\w ]{{1,30}}[*_ ]*[:–—][\W_]+(?={_THIS_RECORD}))?"
    rf"(?:{any_of(WORDS['subjects'])} )?"
    rf"(?:(?:{any_of(WORDS['auxiliaries'] | WORDS['mostly'])}|{_PARTIAL.pattern})[ *_]+)*[*_]*"
)
_NOT_A_FACT = re.compile(r"\b(?:not|never|be|will|would|may|might|if|nicht|pas|no)\b[\w ]{0,12}$")
_REFERENCE = re.compile(
    rf"(?:[\s:*_`,&(\"'–—→-]|(?<=-)>|\b(?:and|und|et|y|the|see|by|siehe|voir|ver|das|den|die|le|la|l|el|al)\b|’|{_PARTIAL.pattern})*"
    rf"(?:(?:adr[ -]?)?\[(?P<text>[^\]]*)\](?:\((?P<link>{DESTINATION})[^)]*\)|\[(?P<label>[^\]]*)\])?\]?"
    r"|(?P<file>https?://[^\s>]+|[\w./-]+\.(?:md|rst)\b|\d{3,}(?:-\d\d-\d\d)?-[a-z][\w-]*"
    r"|adr[-_ ]?(?:19|20)\d\d-?\d\d-?\d\d(?:-[a-z][\w-]*)?(?!\d))"
    r"|(?P<prefix>(?:\w+-)*(?:adrs?|rfc|decision|record|entscheidung)[-_ #]*(?:n[or°º]\.? ?|[a-z]+-)?"
    r"|[a-z]{2,5}-(?=0\d)|#)?(?P<number>\d{1,6})(?![^\W_]|[./-]\d))",
)
_ENDS_IN_VERB = re.compile(rf"(?:{_PASSIVE}|{_ACTIVE})[*: ]*$")
_ADJECTIVES = re.compile(r" (?:the|a|our)(?: [a-z]+){1,2}(?= \[)")  # "superseded by the newer [design](…)"
_DEFINITION = re.compile(r"\s{0,3}\[([^\]]+)\]:\s*(\S+)")


@dataclass(frozen=True)
class Claim:
    is_successor: bool  # True for "supersedes", False for "superseded by"
    written: str
    destination: str | None
    number: int | None
    is_partial: bool
    line: int
    fills_line: bool  # the statement says nothing else


def find_claims(outline: Outline, fields: list[Field], statuses: list[Field]) -> list[Claim]:
    definitions = {fold(match[1]): match[2] for line in outline.prose if (match := _DEFINITION.match(line))}
    claims: list[Claim] = []
    seen = set()
    for field in [
        *(status for status in statuses if status.label),
        *(f for f in fields if f.kind in ("supersedes", "superseded_by") and f.is_prominent),
    ]:
        phrase = "" if field.kind == "status" else field.kind.replace("_", " ") + " "
        for line, value in field.values:
            seen.add(line)
            if re.match(r"[*+-]\s+\[ \]", value):  # an option that nobody ticked
                continue
            claims += _claims_in(phrase + _with_next_line(outline, line, value), line, definitions, in_metadata=True)
    for line, folded in enumerate(fold("\n".join(outline.prose)).split("\n")):
        if folded and line not in seen and _VERBS.search(folded):
            text = _with_next_line(outline, line, outline.prose[line][:MAX_VALUE_LENGTH])
            # A line in the middle of a paragraph may continue a sentence about something else.
            continues = line and re.search(r"[\w,]$", outline.prose[line - 1]) and text[:1].islower()
            claims += [] if continues else _claims_in(text, line, definitions, in_metadata=False)
    return claims


def _with_next_line(outline: Outline, line: int, text: str) -> str:
    """A wrapped sentence may break just before the record that it names."""
    following = outline.prose[line + 1][:MAX_VALUE_LENGTH] if 0 <= line < len(outline.prose) - 1 else ""
    following = following.lstrip("> ")
    is_wrapped = following.startswith(("[", "ADR")) and _ENDS_IN_VERB.search(fold(text[-40:]))
    return f"{text} {following}" if is_wrapped else text


def _claims_in(text: str, line: int, definitions: dict[str, str], *, in_metadata: bool) -> Iterator[Claim]:
    text = re.sub(r"~~.*?~~", "", STRIKE_TAG.sub("~~", text))
    folded = fold(text)
    if in_metadata and re.search(r"[{\[].*\|.*[}\]]", folded):  # a template's choices
        return
    # "ADR-9 replaces this" names the successor first.
    if in_metadata and (inverted := re.fullmatch(rf"(.+?) {_ACTIVE} {any_of(WORDS['subjects'])}\W*", folded)):
        yield from _claims_in(f"superseded by {text[: inverted.end(1)]}", line, definitions, in_metadata=True)
        return
    for phrase in _PHRASE.finditer(folded):
        before = re.split(r"[.;] ", folded[: phrase.start()])[-1]
        if _NOT_A_FACT.search(before) or not (in_metadata or _LEAD_IN.fullmatch(before)):
            continue
        sentence = (
            before + re.split(r"[.;] |\d: ", re.sub(r"\[[^\]]*\](?:\([^)]*\))?", "", folded[phrase.start() :]))[0]
        )
        # Only an accent tells "remplacé" from "remplace", and only "siehe" one "ersetzt" from the other.
        is_participle = text[phrase.end() - 1] in "éÉ" or re.match(r"\W*siehe", folded[phrase.end() :])
        is_active = bool(phrase["active"]) and not is_participle
        if not in_metadata and not is_active and re.match(r"\W*it\b", before):  # "it" may be anything
            continue
        described = phrase["passive"] and _ADJECTIVES.match(folded, phrase.end())
        position = start = described.end() if described else phrase.end()
        while reference := _REFERENCE.match(folded, position):
            is_first, position = position == start, reference.end()
            destination, number = _target(text, reference, definitions)
            is_bare_number = reference["number"] and not reference["prefix"]
            if is_bare_number and (find_date(text[reference.start() :][:20]) or (is_first and not in_metadata)):
                break
            names_a_record = number is not None or (destination and (in_metadata or is_local(destination)))
            if not names_a_record or (not in_metadata and reference["prefix"] == "#"):
                break
            yield Claim(
                is_successor=is_active,
                written=destination or text[reference.start() : position].strip(" :*_,"),
                destination=destination,
                number=number,
                is_partial=bool(_PARTIAL.search(sentence)),
                line=line,
                fills_line=is_first and not words_of(folded[: phrase.start()] + folded[position:]),
            )


def _target(text: str, reference: re.Match[str], definitions: dict[str, str]) -> tuple[str | None, int | None]:
    if reference["number"]:
        return None, int(reference["number"])
    if reference["file"]:
        return text[slice(*reference.span("file"))], None
    destination = text[slice(*reference.span("link"))] or definitions.get(reference["label"] or reference["text"])
    digits = re.match(
        r"[\[*`]*(?:adr[-_ ]*(\d{1,6})\b|(\d{1,6})(?:$|[.:] |(?<=0\d\d)\b|(?<=0\d{3})\b))", reference["text"]
    )
    return destination, int(digits[1] or digits[2]) if digits else None
