"""Tell records from the indexes, guides and templates that live beside them."""

import re
from pathlib import PurePosixPath

from cortex.exchange.reading.names import FileName, is_generic
from cortex.exchange.reading.outline import Outline
from cortex.exchange.reading.vocabulary import WORDS, words_of

_LISTS_A_FILE = re.compile(r"\s*(?:[*+|-]|\d+\.).*\]\([^):]*\.(?:md|rst)[)#]", re.I)


def why_no_record(file: str, name: FileName, title: str, outline: Outline, *, has_status: bool) -> str | None:
    words = [word for word in words_of(name.slug) if not re.fullmatch(r"\d+|x+|n+|y+|mm|dd", word)]
    specific = " ".join(word for word in words if word not in WORDS["generic"])
    is_in_sequence = bool(name.number or name.date)
    lines = [line for line in outline.prose if line.strip()]

    is_called_template = bool(WORDS["templates"].intersection(specific.split()[:1] + specific.split()[-1:]))
    is_among_templates = bool(WORDS["templates"].intersection(PurePosixPath(file.lower()).parent.parts))
    if (
        (specific in WORDS["templates"] and not (is_in_sequence and has_status))
        or (is_called_template and name.number == 0)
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
    if sum(bool(_LISTS_A_FILE.match(line[:500])) for line in lines) > max(2, len(lines) / 2):
        return "an index, not a record"
    return None
