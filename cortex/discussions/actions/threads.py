from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.accounts.models import Subcortex, Tier
from cortex.accounts.selectors import active_subcortex
from cortex.assets.bindings import Place, bind_html
from cortex.assets.models import Binding
from cortex.assets.sensitivity import follow_parents
from cortex.core.changes import UNSET, Unset, assign
from cortex.core.errors import forbidden, wrong_state
from cortex.core.markdown import RENDERER_VERSION
from cortex.core.sensitivity import Sensitivity
from cortex.core.validation import Text, clean_choice, clean_tags
from cortex.discussions.models import Thread

TITLE = Text(5, 300)
BODY = Text(10, 50_000, multiline=True)


@transaction.atomic
def create_thread(
    *,
    actor: Actor,
    subcortex_id: str,
    title: str,
    body_md: str,
    workspace_id: str | None = None,
    status: str = Thread.Status.OPEN,
    sensitivity: str = Sensitivity.NORMAL,
    tags: Sequence[str] = (),
) -> Thread:
    subcortex = active_subcortex(actor, subcortex_id, **({"workspace_id": workspace_id} if workspace_id else {}))
    actor.require_tier(subcortex.workspace_id, Tier.MEMBER)
    actor.require_clearance_for(subcortex.workspace_id, sensitivity)
    thread = Thread(
        workspace_id=subcortex.workspace_id,
        subcortex=subcortex,
        title=TITLE.clean("title", title),
        body_md=BODY.clean("body_md", body_md),
        status=clean_choice("status", status, Thread.Status),
        sensitivity=clean_choice("sensitivity", sensitivity, Sensitivity),
        tags=clean_tags(tags),
        created_by=actor.principal,
    )
    thread.render()
    thread.save()
    bind_html(actor, Place.of(thread, Binding.Domain.THREAD), thread.body_html)
    actor.record("thread.created", thread)
    return thread


@transaction.atomic
def update_thread(
    *,
    actor: Actor,
    thread_id: str,
    title: str | Unset = UNSET,
    status: str | Unset = UNSET,
    sensitivity: str | Unset = UNSET,
    tags: Sequence[str] | Unset = UNSET,
) -> Thread:
    """The opening post may be evidence, so it stays as written; a comment can correct it."""
    thread: Thread = Thread.objects.locked().fetch(actor, thread_id)
    actor.require_tier(thread.workspace_id, Tier.MEMBER)
    if not may_manage_thread(actor, thread):
        raise forbidden("Only its author or a steward may change a thread.")
    if thread.is_review:
        raise wrong_state("A review thread follows its artifact. Change the artifact instead.")

    changed = assign(
        thread,
        title=UNSET if title is UNSET else TITLE.clean("title", title),
        status=UNSET if status is UNSET else clean_choice("status", status, Thread.Status),
        sensitivity=UNSET if sensitivity is UNSET else clean_choice("sensitivity", sensitivity, Sensitivity),
        tags=UNSET if tags is UNSET else clean_tags(tags),
    )
    actor.require_clearance_for(thread.workspace_id, thread.sensitivity)
    if changed:
        _save(thread, changed)
        actor.record("thread.updated", thread, fields=changed, status=thread.status)
    return thread


def may_manage_thread(actor: Actor, thread: Thread) -> bool:
    return actor.has_tier(thread.workspace_id, Tier.MEMBER if thread.created_by_id == actor.id else Tier.STEWARD)


def open_review_thread(*, actor: Actor, artifact_id: str, subcortex: Subcortex, title: str, sensitivity: str) -> Thread:
    """A step of creating an artifact, which has authorised the actor."""
    thread = new_review_thread(
        actor=actor, artifact_id=artifact_id, subcortex=subcortex, title=title, sensitivity=sensitivity
    )
    thread.save(force_insert=True)
    return thread


def new_review_thread(*, actor: Actor, artifact_id: str, subcortex: Subcortex, title: str, sensitivity: str) -> Thread:
    return Thread(
        workspace_id=subcortex.workspace_id,
        subcortex=subcortex,
        artifact_id=artifact_id,
        title=title,
        sensitivity=sensitivity,
        created_by=actor.principal,
        renderer_version=RENDERER_VERSION,
    )


def follow_artifact(*, thread_id: str, title: str, sensitivity: str) -> None:
    """A step of changing an artifact, which has authorised the actor."""
    thread = Thread.objects.locked().get(id=thread_id)
    if changed := assign(thread, title=title, sensitivity=sensitivity):
        _save(thread, changed)


def _save(thread: Thread, changed: list[str]) -> None:
    thread.updated_at = timezone.now()
    thread.save(update_fields=[*changed, "updated_at"])
    if "sensitivity" in changed:
        thread.comments.update(sensitivity=thread.sensitivity)
        follow_parents([thread.id], thread.sensitivity)
