"""The one exception to immutability: an admin erases a secret that someone pasted."""

from django.apps import apps
from django.db import transaction
from django.views.decorators.debug import sensitive_variables

from artifacts.actions.redact_file import remove_file
from artifacts.copies import still_holding
from artifacts.models import Artifact, Redaction, Version
from artifacts.selectors import numbered_version
from artifacts.steps.erasing import digest, erase_rows, settle_artifact, titles_of
from cortex.accounts.actor import Actor
from cortex.accounts.models import Scope, Tier
from cortex.assets.models import Asset
from cortex.core.erasure import KeepsCopies, Secret
from cortex.core.errors import invalid
from cortex.core.history import erasing_history
from cortex.core.validation import Text
from cortex.discussions.models import Comment, Thread
from cortex.observations.models import Observation

REASON = Text(1, 500, multiline=True)

Subject = Artifact | Thread | Comment | Observation
_MODEL_BY_PREFIX: dict[str, type[Subject]] = {
    "artifact": Artifact,
    "thread": Thread,
    "comment": Comment,
    "obs": Observation,
}


@sensitive_variables()
@transaction.atomic
def redact(*, actor: Actor, subject_id: str, text: str = "", reason: str, version: int | None = None) -> Redaction:
    """Erase `text` from the subject and all else that belongs to the same artifact or thread. A file goes whole."""
    if subject_id.startswith("asset_"):
        asset = Asset.objects.fetch(actor, subject_id)
        _require_admin(actor, asset.workspace_id)
        if text or version is not None:
            raise invalid("text" if text else "version", "Leave this out: a file is removed whole, with all versions.")
        return remove_file(actor, asset, REASON.clean("reason", reason))
    subject = redactable(actor, subject_id)
    secret, reason = Secret(text), REASON.clean("reason", reason)
    if secret.is_in(reason):
        raise invalid("reason", "The reason is kept, so it may not repeat the text.", "holds_secret")
    artifact_id = subject.id if isinstance(subject, Artifact) else _holder(subject).artifact_id
    owner_ids = _lock_owners(subject, artifact_id)
    named = _named_row(redactable(actor, subject_id), version)  # Read again, now that nobody else can change it.
    before, old_titles = digest(named), titles_of(artifact_id)

    with erasing_history():
        changes = list(erase_rows(secret, owner_ids))
        if not changes:
            raise invalid("text", "This text isn’t here. Copy it exactly, with its capitals.", "not_found")
        if artifact_id in owner_ids:
            settle_artifact(artifact_id, changes, old_titles)
        for model in apps.get_models():
            if issubclass(model, KeepsCopies):
                model.erase_copies(secret, owner_ids)

    named.refresh_from_db()
    redaction = Redaction.objects.create(
        workspace_id=subject.workspace_id,
        subject_id=subject.id,
        owner_id=artifact_id or _holder(subject).id,
        version=named.number if isinstance(named, Version) else None,
        sha256_before=before,
        sha256_after=digest(named),
        changes=changes,
        also_in=still_holding(subject.workspace_id, secret),
        reason=reason,
        redacted_by=actor.principal,
    )
    actor.record(
        f"{subject._meta.model_name}.redacted",
        subject,
        redaction_id=redaction.id,
        version=redaction.version,
        artifact_id=artifact_id or None,
        thread_id=getattr(subject, "thread_id", None),
    )
    return redaction


def redactable(actor: Actor, subject_id: str) -> Subject:
    """The subject, if this actor may redact it."""
    model = _MODEL_BY_PREFIX.get(subject_id.partition("_")[0])
    if not model:
        raise invalid("subject_id", "Give the ID of an artifact, a thread, a comment, an observation or a file.")
    subject: Subject = model.objects.fetch(actor, subject_id)
    _require_admin(actor, subject.workspace_id)
    return subject


def _require_admin(actor: Actor, workspace_id: str) -> None:
    actor.require_human()
    actor.require_tier(workspace_id, Tier.ADMIN)
    actor.require_scope(Scope.ADMIN)


def _holder(subject: Subject) -> Thread | Observation:
    return subject.thread if isinstance(subject, Artifact | Comment) else subject


def _lock_owners(subject: Subject, artifact_id: str) -> set[str]:
    if artifact := Artifact.objects.locked().filter(id=artifact_id).first():
        observations = Observation.objects.filter(artifact_id=artifact.id).values_list("id", flat=True)
        Thread.objects.locked().get(id=artifact.thread_id)
        return {artifact.id, artifact.thread_id, *observations}
    holder = _holder(subject)
    return {type(holder).objects.locked().get(id=holder.id).id}


def _named_row(subject: Subject, version: int | None) -> Version | Thread | Comment | Observation:
    if isinstance(subject, Artifact):
        return numbered_version(subject, subject.version if version is None else version)
    if version is not None:
        raise invalid("version", "Only an artifact has versions.")
    return subject
