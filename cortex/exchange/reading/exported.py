"""Read a file that an export wrote. It states everything, so nothing is guessed, and its body is taken as it stands.

The format is released: whatever an earlier version wrote must keep its meaning. See docs/export.md.
"""

import hashlib
import re
from typing import Any

import yaml

from cortex.exchange.reading.claims import Claim, find_claims
from cortex.exchange.reading.dates import WrittenDate, find_date
from cortex.exchange.reading.document import Document
from cortex.exchange.reading.fields import Field
from cortex.exchange.reading.front_matter import split_front_matter
from cortex.exchange.reading.outline import outline_of
from cortex.exchange.reading.records import SO_A_DRAFT, LeftOut, Record, Unreadable
from cortex.exchange.reading.statuses import read_status
from cortex.exchange.reading.vocabulary import StatusWords

FORMAT = 1
INDEX_MARK = "<!-- cortex:index -->"

_FRONT_MATTER = re.compile(r"\s*---[ \t]*\n(.*?\n)---[ \t]*(?:\n|\Z)", re.S)
_OURS = re.compile(r"^cortex:.*(?:\n[ \t].*){0,20}?\bformat:", re.M)
_TITLE = re.compile(r"\s*# +(\S.*)(?:\n|\Z)")
_SUPERSEDED_BY = re.compile(r"superseded by \[[A-Z]+-\d+\]\((\S+\.md)\)")
_EVIDENCE_FILE = re.compile(r"^[-*] File: \[(?:\\.|[^\\\]])*\]\(([^ )]+)\)", re.M)
_STORED_FILE = re.compile(r"(?:^|/)files/[0-9a-f]{16}/[^/]+$")


def escape(text: str) -> str:
    """One line of text as Markdown that shows exactly that, also in a heading, a link or a table."""
    return re.sub(r"[\\`*\[\]<|~$]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])|(?<= )#|^#", r"\\\g<0>", text)


def is_stored_file(file: str) -> bool:
    """An attachment is no record, even if it is Markdown."""
    return bool(_STORED_FILE.search(file))


def read_exported(file: str, text: str, words: StatusWords) -> Document | LeftOut | None:
    """None if no export wrote it."""
    if text.startswith(INDEX_MARK):
        return LeftOut(file, "an index, not a record")
    front = _FRONT_MATTER.match(text)
    if not front or not _OURS.search(front[1]):
        return None
    facts = _load(front[0], front[1])
    own = facts["cortex"]
    if not (title := _TITLE.match(text, front.end())):
        raise Unreadable("an exported file needs its title, as “# Title”, straight after its front matter")
    summary, rest = _take("summary", text[title.end() :])
    notes, rest = _take("notes", rest)
    record = Record(
        file,
        hashlib.sha256(text.encode()).hexdigest(),
        title=re.sub(r"\\([!-/:-@\[-`{-~])", r"\1", title[1].strip()),
        number=_number(own),
        tags=_texts(facts, "tags"),
        deciders=_texts(facts, "decision-makers"),
        body=rest.removeprefix("\n"),
        is_exported=True,
        type=_text(own, "type").lower() or None,
        subcortex=_text(own, "subcortex") or None,
        subcortex_name=_text(own, "subcortex-name"),
        dialect=_text(own, "dialect").lower() or None,
        summary=re.sub(r"(?m)^> ?", "", summary),
        is_sensitive=_text(own, "sensitive").lower() not in ("", "false", "no"),
        evidence_files=_EVIDENCE_FILE.findall(notes),
    )
    claims = _set_status(record, _text(facts, "status"), words)
    date, review_by = (_date(record, _text(facts, key)) for key in ("date", "review-by"))
    return Document(record, outline_of(""), None, [], [], claims, date, None, review_by)


def _load(block: str, source: str) -> dict[str, Any]:
    # Recovering it line by line could lose its subcortex, or the fact that it is sensitive.
    if split_front_matter(block)[0].warning:  # which also enforces the limits
        raise Unreadable("its front matter is not valid YAML. Put quotes around the value that was edited")
    facts = yaml.load(source, yaml.BaseLoader)
    if not isinstance(facts, dict) or not isinstance(facts.get("cortex"), dict):
        raise Unreadable("“cortex” in its front matter must hold keys and values")
    if (stated := _text(facts["cortex"], "format")) != str(FORMAT):
        raise Unreadable(f"it is in export format “{stated[:20]}”, and this Cortex reads format {FORMAT}. Upgrade it")
    return facts


def _take(name: str, text: str) -> tuple[str, str]:
    """The marked block that the text begins with, if any, and the rest."""
    opening = re.match(rf"\s*<!-- cortex:{name} -->\n", text)
    if not opening:
        return "", text
    if not (closing := re.search(rf"(?m)^<!-- /cortex:{name} -->(?:\n|\Z)", text)):
        raise Unreadable(f"the line “<!-- /cortex:{name} -->” is missing")
    return text[opening.end() : closing.start()].rstrip("\n"), text[closing.end() :]


def _text(facts: dict[str, Any], key: str) -> str:
    value = facts.get(key, "")
    if not isinstance(value, str):
        raise Unreadable(f"“{key}” in its front matter must be text")
    return re.sub(r"[\0\ud800-\udfff]", "", value).strip()


def _texts(facts: dict[str, Any], key: str) -> list[str]:
    values = facts[key] if isinstance(facts.get(key), list) else _text(facts, key).split(",")
    return list(dict.fromkeys(filter(None, (_text({key: value}, key) for value in values))))


def _number(own: dict[str, Any]) -> int | None:
    text = _text(own, "number")
    if not re.fullmatch(r"[0-9]{0,9}", text):
        raise Unreadable(f"its number, “{text[:20]}”, is not a whole number")
    return int(text) if text else None


def _date(record: Record, text: str) -> WrittenDate | None:
    if text and not (date := find_date(text)):
        record.warn(f"“{text[:60]}” is not a full date with a four-digit year.")
    return date if text else None


def _set_status(record: Record, text: str, words: StatusWords) -> list[Claim]:
    """A status that someone has edited since is read like that of any other file."""
    record.source_status = text[:200] or None
    if link := _SUPERSEDED_BY.fullmatch(text):
        record.status = "superseded"
        return [Claim(False, link[1], link[1], None, is_partial=False, line=-1, fills_line=True)]
    fields = [Field("status", "status", [(-1, text)])]
    status, _ = read_status(fields, words)
    meaning = status.meaning if status else None
    record.is_rejected = meaning == "rejected"
    record.status = "deprecated" if record.is_rejected else meaning or "draft"
    if not meaning:
        record.warn(
            f"The status “{text[:200]}” is not known, {SO_A_DRAFT}" if text else f"It states no status, {SO_A_DRAFT}"
        )
    return find_claims(outline_of(""), fields, fields)
