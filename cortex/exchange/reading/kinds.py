"""Tell records from the indexes, guides and templates that live beside them."""

import re
from pathlib import PurePosixPath

from cortex.exchange.reading.names import FileName, is_generic
from cortex.exchange.reading.outline import Outline
from cortex.exchange.reading.vocabulary import WORDS, words_of

_LISTS_A_FILE = re.compile(r"\s*(?:[*+|-]|\d+\.).*\]\([^):]*\.(?:md|rst)[)#]", re.I)


def is_record_in_own_folder(file: str, name: FileName, outline: Outline) -> bool:
    """Whether `use-queues/index.md` argues a decision, as against listing those beside it."""
    folder = words_of(PurePosixPath(file).parent.name)
    if name.stem.lower() not in ("readme", "index") or set(folder) <= WORDS["containers"] | WORDS["generic"]:
        return False
    is_argued = any(WORDS["reasoning"].intersection(words_of(heading.text)) for heading in outline.headings[1:])
    return is_argued and not _is_listing(outline)


def why_no_record(
    file: str, name: FileName, title: str, outline: Outline, *, has_status: bool, has_blank_date: bool
) -> str | None:
    words = [word for word in words_of(name.slug) if not re.fullmatch(r"\d+|x+|n+|y+|mm|dd", word)]
    specific = " ".join(word for word in words if word not in WORDS["generic"])
    is_in_sequence = bool(name.number or name.date)

    is_called_template = bool(WORDS["templates"].intersection(specific.split()[:1] + specific.split()[-1:]))
    is_among_templates = bool(WORDS["templates"].intersection(PurePosixPath(file.lower()).parent.parts))
    if (
        (specific in WORDS["templates"] and not (is_in_sequence and has_status))
        or (is_called_template and (name.number == 0 or (has_blank_date and not has_status)))
        or ((is_called_template or is_among_templates or is_generic(title)) and not is_in_sequence and not has_status)
    ):
        return "a template, not a record"
    if is_in_sequence:
        return None
    if {" ".join(words), specific} & WORDS["indexes"] or words[:1] == ["readme"]:
        return "an index, not a record"
    if has_status:
        return None
    if specific in WORDS["guides"]:
        return "a guide to the folder, not a record"
    return "an index, not a record" if _is_listing(outline) else None


def _is_listing(outline: Outline) -> bool:
    lines = [line for line in outline.prose if line.strip()]
    return sum(bool(_LISTS_A_FILE.match(line[:500])) for line in lines) > max(2, len(lines) / 2)
