"""Binding the files that a locked artifact uses. None of these makes a query unless a file is involved."""

from collections.abc import Mapping, Sequence

from django.db.models import Q

from artifacts.models import Artifact, EvidenceLink, Version
from cortex.accounts.actor import Actor
from cortex.assets import bindings
from cortex.assets.addresses import versions_named, versions_shown
from cortex.assets.bindings import Place
from cortex.assets.models import AssetVersion, Binding
from cortex.assets.sensitivity import follow_parents
from cortex.discussions.actions import threads
from cortex.discussions.models import Thread
from cortex.observations import actions as observations


def start_using_files(artifact: Artifact) -> None:
    # Its thread is locked before any file, as when someone comments.
    Thread.objects.locked().get(id=artifact.thread_id)
    if not artifact.has_used_files:
        artifact.has_used_files = True
        Artifact.objects.filter(id=artifact.id).update(has_used_files=True)


def files_used(artifact: Artifact, version: Version) -> set[str]:
    if artifact.dialect == Artifact.Dialect.GITHUB:
        return versions_shown(version.summary_html + version.body_html)
    # Its HTML comes later, and a file mustn't be deleted meanwhile.
    return versions_named(f"{version.summary_md}\n{version.body_md}")


def bind_version(actor: Actor, artifact: Artifact, version: Version, *, is_new: bool = True) -> None:
    if not (ids := files_used(artifact, version)):
        return
    start_using_files(artifact)
    earlier = artifact.versions.exclude(id=version.id) if is_new else artifact.versions.all()
    bindings.bind_text(
        actor,
        Place.of(artifact, Binding.Domain.ARTIFACT_VERSION, version.id),
        ids,
        earlier=Binding.objects.filter(parent_id=artifact.id, domain=Binding.Domain.ARTIFACT_VERSION),
        was_named=lambda id: earlier.filter(Q(body_md__contains=id) | Q(summary_md__contains=id)).exists(),
    )


def bind_file(
    actor: Actor, artifact: Artifact, domain: Binding.Domain, owner_id: str, asset_id: str, pin: str = "", *, field: str
) -> AssetVersion:
    start_using_files(artifact)
    version = bindings.usable_version(actor, artifact.workspace_id, asset_id, pin, field=field)
    bindings.bind(actor, Place.of(artifact, domain, owner_id), [version])
    return version


def bind_links(actor: Actor, artifact: Artifact, links: Sequence[EvidenceLink], pins: Mapping[str, str]) -> None:
    """Pin new links to their files' current versions, or to those that `pins` gives by asset."""
    for link in links:
        if link.type == EvidenceLink.Type.ASSET:
            pin, domain = pins.get(link.ref, ""), Binding.Domain.EVIDENCE
            link.asset_version_id = bind_file(
                actor, artifact, domain, link.id, link.ref, pin, field="evidence_links"
            ).id


def release_links(artifact: Artifact, links: Sequence[EvidenceLink]) -> None:
    if ids := [link.id for link in links if link.type == EvidenceLink.Type.ASSET]:
        start_using_files(artifact)
        bindings.soften(ids)


def pass_sensitivity_down(artifact: Artifact) -> None:
    """To its observations, its thread and its comments, and last to the files of them all."""
    observation_ids = observations.follow_artifact(artifact_id=artifact.id, sensitivity=artifact.sensitivity)
    title = artifact.canonical_version.title
    threads.follow_artifact(thread_id=artifact.thread_id, title=title, sensitivity=artifact.sensitivity)
    follow_parents([artifact.id, *observation_ids], artifact.sensitivity)
