"""A later import takes what changed only in the file, and reports what changed on both sides."""

from typing import Any

from artifacts.actions.imports import import_changes, import_status
from artifacts.models import Artifact, Redaction, Status
from artifacts.steps.locking import lock_artifact
from artifacts.text import ArtifactText
from cortex.accounts.actor import Actor
from cortex.exchange.entries import Batch, Entry, Standing, as_json
from cortex.exchange.models import Source
from cortex.exchange.reading.records import Record


def update_content(actor: Actor, batch: Batch, entry: Entry, source: Source, *, trust_source: bool) -> None:
    record = entry.record
    is_changed = record.sha256 != source.sha256 or _has_other_files(record, source)
    if not is_changed and not (trust_source and source.artifact.has_pending_revision):
        return
    artifact = source.artifact = lock_artifact(actor, entry.id)
    text = _as_redacted(artifact, batch.text_of(record))
    imported = list(artifact.versions.filter(number__in=source.versions).order_by("number").values_list("sha256"))
    is_latest = text == artifact.latest_version.text
    is_new = (text.sha256,) != imported[-1] and not is_latest
    if is_new and (artifact.latest_version.sha256,) not in imported:
        record.warn(f"Both the file and {artifact.key} were edited since the last import. Nothing was overwritten.")
        return

    changes: dict[str, Any] = _changed_details(entry, source, artifact) if is_changed else {}
    if evidence := batch.evidence_of(record):
        changes["evidence_asset_ids"] = evidence
    if is_new or (trust_source and is_latest and artifact.has_pending_revision):
        changes["text"] = text
    if changes and artifact.is_retired and not trust_source:
        record.warn(f"The file changed, but {artifact.key} is {artifact.status}. Use --trust-source to take it in.")
        return
    if changes:
        artifact = source.artifact = import_changes(
            actor=actor, artifact_id=entry.id, origin=entry.origin, trust_source=trust_source, **changes
        )
        entry.action = "updated"
        if is_new and artifact.has_pending_revision:
            record.warn("Its new text is a pending revision, for a steward to accept.")
    if _holds(artifact, text) and artifact.version not in source.versions:
        source.versions = [*source.versions, artifact.version]
    if is_changed:
        source.sha256, source.details = record.sha256, as_json(entry.details())
        source.files = batch.files_of(record)


def _has_other_files(record: Record, source: Source) -> bool:
    """A file that is merely out of reach, as when one part of a folder is imported, is no change."""
    remaining = (sha256 for sha256, _ in source.files)
    return not all(file.sha256 in remaining for file in record.files.values())


def _as_redacted(artifact: Artifact, text: ArtifactText) -> ArtifactText:
    """A file's text that was taken in and then redacted counts as what the redaction left of it."""
    for changes in Redaction.objects.filter(owner_id=artifact.id).values_list("changes", flat=True):
        for change in changes:
            if change["version"] and change["sha256_before"] == text.sha256:
                return artifact.versions.get(number=change["version"]).text
    return text


def _holds(artifact: Artifact, text: ArtifactText) -> bool:
    return artifact.latest_version.sha256 == _as_redacted(artifact, text).sha256


def _changed_details(entry: Entry, source: Source, artifact: Artifact) -> dict[str, Any]:
    details = entry.details()
    in_file, in_cortex = as_json(details), as_json({name: getattr(artifact, name) for name in details})
    changes = {}
    for name, before in source.details.items():
        if in_file[name] in (before, in_cortex[name]):
            continue
        if in_cortex[name] == before:
            changes[name] = details[name]
        else:
            entry.record.warn(f"Both the file and {artifact.key} changed {name}. Cortex's value stays.")
    return changes


def update_standing(actor: Actor, batch: Batch, entry: Entry, source: Source, *, trust_source: bool) -> None:
    record = entry.record
    before, stated = Standing(*source.standing), batch.standing_of(record)
    says_nothing = record.source_status is None and stated.status == Status.DRAFT
    # Importing one part of a folder doesn't undo what another part said.
    lacks_successor = before.successor_id and before.successor_id not in batch.ids and not stated.successor_id
    if stated == before or says_nothing or lacks_successor:
        return
    artifact = source.artifact = lock_artifact(actor, entry.id)
    current = Standing.of(artifact)
    if stated != current:
        successor = f" by {record.superseded_by_file}" if stated.successor_id else ""
        difference = f"The folder now says {stated.status}{successor}, and {artifact.key} is {artifact.status}."
        # Text that was held back is not the text that the file accepts.
        if current != before or (stated.status == Status.ACCEPTED and not _holds(artifact, batch.text_of(record))):
            record.warn(f"{difference} It changed in Cortex too, so its status stays.")
            return
        if not trust_source:
            record.warn(f"{difference} Use --trust-source to follow the folder.")
            return
        source.artifact = import_status(actor=actor, artifact_id=entry.id, origin=entry.origin, **stated._asdict())
        entry.action = "updated"
    source.standing = list(stated)
