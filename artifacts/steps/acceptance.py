from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db.models import Exists, OuterRef, Q

from artifacts.models import Acceptance, Artifact, EvidenceLink
from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal
from cortex.assets.bindings import hold_for_acceptance
from cortex.assets.models import Binding
from cortex.discussions.models import Comment, Thread


def record_acceptance(
    actor: Actor, artifact: Artifact, *, by: Principal | None, notes: str = "", at: datetime | None = None
) -> Acceptance:
    """Put the latest text in force; `by` is None for an import. The caller sets the status and saves."""
    files = Binding.objects.filter(
        Q(owner_id=OuterRef("id")) | Q(owner_id=OuterRef("ref")) | Q(parent_id=OuterRef("cited_thread_id"))
    )
    links: list[Any] = list(artifact.evidence.current().annotate(has_files=Exists(files)))
    votes = list(artifact.votes.order_by("cast_at").values("principal_id", "value", "version"))
    acceptance = new_acceptance(artifact, links, votes=votes, by=by, notes=notes, at=at)
    acceptance.save(force_insert=True)
    if with_files := [link for link in links if link.has_files]:
        hold_files(actor, artifact, acceptance, with_files)
    return acceptance


def new_acceptance(
    artifact: Artifact,
    links: Sequence[EvidenceLink],
    *,
    votes: list[Any],
    by: Principal | None,
    notes: str = "",
    at: datetime | None,
) -> Acceptance:
    acceptance = Acceptance(
        artifact=artifact,
        version=artifact.version,
        sha256=artifact.latest_version.sha256,
        accepted_by=by,
        accepted_at=at or artifact.moment,
        is_imported=by is None,
        notes=notes,
        evidence=[{"type": link.type, "ref": link.ref} for link in links],
        votes=votes,
    )
    artifact.acceptance, artifact.accepted_version = acceptance, artifact.latest_version
    return acceptance


def hold_files(actor: Actor, artifact: Artifact, acceptance: Acceptance, links: Sequence[EvidenceLink]) -> None:
    """Those cited, and those in cited observations, comments and threads. A version's files are held already."""
    involved = filter(None, (artifact, artifact.will_supersede))
    list(Thread.objects.locked().filter(id__in=[each.thread_id for each in involved]))  # Threads come before files.
    comments = Comment.objects.filter(thread__in=[link.cited_thread_id for link in links])
    owner_ids = [link.id if link.type == EvidenceLink.Type.ASSET else link.ref for link in links]
    hold_for_acceptance(actor, acceptance.id, [*owner_ids, *comments.values_list("id", flat=True)])
