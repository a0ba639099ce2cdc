"""Erasing a text from rows that are otherwise never changed. The caller holds the locks and has lifted the triggers."""

import json
from collections.abc import Collection, Iterator
from hashlib import sha256
from typing import Any, TypedDict

from django.utils import timezone

from artifacts import search
from artifacts.copies import PLACES, Place
from artifacts.models import Acceptance, Artifact, Check, EvidenceLink, TitleWord, Verification, Version, tally
from artifacts.references import is_web_address
from artifacts.steps.derived import refresh_derived
from artifacts.steps.rendering import hurry_rendering
from cortex.core.changes import assign
from cortex.core.erasure import Secret
from cortex.core.errors import invalid
from cortex.core.rendered import RenderedModel
from cortex.core.search import title_words
from cortex.discussions.models import Comment

ERASED_ADDRESS = "https://redacted.invalid/"


class Change(TypedDict):
    id: str
    version: int | None
    sha256_before: str
    sha256_after: str


def digest(row: Any) -> str:
    """A version's own hash, and for any other row the hash of its texts as a JSON array."""
    if isinstance(row, Version):
        return row.sha256
    columns = next(place.columns for place in PLACES if isinstance(row, place.model))
    return sha256(json.dumps([getattr(row, column) for column in columns], sort_keys=True).encode()).hexdigest()


def erase_rows(secret: Secret, owner_ids: Collection[str]) -> Iterator[Change]:
    for place in PLACES:
        rows = place.rows.filter(**{f"{place.owner}__in": owner_ids})
        for row in rows.select_for_update(of=["self"], no_key=True).iterator(50):
            before, tags = digest(row), getattr(row, "tags", [])
            if changed := assign(row, **_erased_values(secret, place, row)):
                _save(row, changed)
                if isinstance(row, Artifact) and "tags" in changed:
                    tally.forget_unused(row.workspace_id, tags)
                number = row.number if isinstance(row, Version) else None
                yield Change(id=str(row.pk), version=number, sha256_before=before, sha256_after=digest(row))
            if isinstance(row, RenderedModel):
                _require_gone(secret, row)


def settle_artifact(artifact_id: str, changes: list[Change], old_titles: str) -> None:
    """Bring what follows from the versions back in step, without counting as an edit."""
    artifact = Artifact.objects.get(id=artifact_id)
    latest = artifact.latest_version
    if artifact.has_pending_revision and latest.sha256 == artifact.canonical_version.sha256:
        # The two differed only in the secret. A blank line keeps the revision for a steward to decide.
        change = next((change for change in changes if change["id"] == latest.id), None)
        if not change:
            change = Change(id=latest.id, version=latest.number, sha256_before=latest.sha256, sha256_after="")
            changes.append(change)
        latest.body_md += "\n"
        _save(latest, ["body_md"])
        change["sha256_after"] = latest.sha256
    refresh_derived(artifact)
    in_workspace = Artifact.objects.filter(workspace_id=artifact.workspace_id)
    words = title_words(old_titles) - title_words(titles_of(artifact.id))
    unused = [word for word in words if not search.with_title_word(in_workspace, word).exists()]
    TitleWord.objects.filter(workspace_id=artifact.workspace_id, word__in=unused).delete()
    if artifact.dialect != Artifact.Dialect.GITHUB:
        hurry_rendering()


def titles_of(artifact_id: str) -> str:
    return " ".join(set(Version.objects.filter(artifact_id=artifact_id).values_list("title", flat=True)))


def _erased_values(secret: Secret, place: Place, row: Any) -> dict[str, Any]:
    values = {column: secret.erase(getattr(row, column)) for column in place.columns}
    if "tags" in values:
        values["tags"] = list(dict.fromkeys(values["tags"]))
    match row:
        case EvidenceLink():
            values["ref"] = _erased_ref(secret, row.ref)
        case Verification():
            values["evidence_link"] = _erased_ref(secret, row.evidence_link)
        case Acceptance():
            values["evidence"] = [link | {"ref": _erased_ref(secret, link["ref"])} for link in row.evidence]
        case Check() if values["name"] != row.name and row.artifact.checks.filter(name=values["name"]).exists():
            values["name"] = row.id  # Two names have become one.
        case Comment() if passage := row.passage:
            before, values["quote"], after = secret.erase_across(passage.before, passage.quote, passage.after)
            values["quote_context"] = row.quote_context | {"before": before, "after": after}
    return values


def _erased_ref(secret: Secret, ref: str) -> str:
    """An ID stays as it is, and an address stays an address."""
    if not is_web_address(ref):
        return ref
    erased: str = secret.erase(ref)
    return erased if is_web_address(erased) else ERASED_ADDRESS


def _save(row: Any, columns: list[str]) -> None:
    if isinstance(row, RenderedModel):
        row.render()
        columns = [*columns, *row.rendered_columns()]
    if isinstance(row, Version):
        row.sha256, columns = row.text.sha256, [*columns, "sha256"]
        Acceptance.objects.filter(artifact_id=row.artifact_id, version=row.number).update(sha256=row.sha256)
    if isinstance(row, EvidenceLink) and "ref" in columns and not row.removed_at:
        twins = EvidenceLink.objects.current().filter(artifact_id=row.artifact_id, type=row.type, ref=row.ref)
        if twins.exists():  # Two addresses have become one.
            row.removed_at, columns = timezone.now(), [*columns, "removed_at"]
    row.save(update_fields=columns)


def _require_gone(secret: Secret, row: RenderedModel) -> None:
    if any(secret.is_in_html(getattr(row, f"{name}_html")) for name in row.markdown_fields):
        where = f"Version {row.number}" if isinstance(row, Version) else row.pk
        message = f"{where} shows this text, but its Markdown spells it another way. Redact that spelling first."
        raise invalid("text", message, "split_by_markup")
