"""What one reader may see of a workspace, now or at an earlier moment, a batch at a time."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.db import connection, transaction
from django.db.models import Exists, OuterRef, Prefetch, Q

from artifacts.models import Artifact, EvidenceLink, Version
from artifacts.past.moments import AsOf
from artifacts.past.selectors import rewind, standing_at
from artifacts.selectors import Evidence, as_evidence
from cortex.accounts.actor import Actor
from cortex.accounts.models import Workspace
from cortex.assets.models import Asset, AssetVersion, Binding

BATCH_SIZE = 200


@contextmanager
def snapshot() -> Iterator[None]:
    """Every query inside sees the database as the first one did. It blocks no writer."""
    is_outermost = not connection.in_atomic_block
    with transaction.atomic():
        if is_outermost:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield


@dataclass(frozen=True)
class Canon:
    actor: Actor
    workspace: Workspace
    as_of: AsOf | None = None

    def batches(self, *, with_bodies: bool) -> Iterator[list[Artifact]]:
        visible = Artifact.objects.visible_to(self.actor).filter(workspace=self.workspace)
        ids = list(visible.order_by("subcortex__slug", "type", "number").values_list("id", flat=True))
        texts = Version.objects.only("title", "number", *(["summary_md", "body_md"] if with_bodies else []))
        for start in range(0, len(ids), BATCH_SIZE):
            batch = ids[start : start + BATCH_SIZE]
            rows = Artifact.objects.filter(id__in=batch).prefetch_related("subcortex")
            if self.as_of:
                found = rewind(list(standing_at(self.actor, self.as_of, rows)), with_bodies=with_bodies)
            else:
                versions = (Prefetch(name, texts) for name in ("latest_version", "accepted_version"))
                found = list(rows.prefetch_related(*versions, *(["acceptance__accepted_by"] if with_bodies else [])))
            by_id = {artifact.id: artifact for artifact in found}
            if found:
                yield [by_id[id] for id in batch if id in by_id]

    def evidence_of(self, artifacts: Sequence[Artifact]) -> dict[str, list[Evidence]]:
        links = EvidenceLink.objects.filter(artifact__in=artifacts)
        if self.as_of:
            then = self.as_of.instant(self.workspace.time_zone)
            links = links.filter(added_at__lte=then).exclude(removed_at__lte=then).order_by("added_at", "id")
        found = defaultdict(list)
        for evidence in as_evidence(self.actor, artifacts[0], list(links if self.as_of else links.current())):
            if not (evidence.is_restricted or evidence.is_deleted):
                found[evidence.link.artifact_id].append(evidence)
        return found

    def files(self, version_ids: Collection[str]) -> Any:
        """Those of these versions that the reader could download. A trashed one counts while the canon needs it."""
        assets = Asset.objects.visible_to(self.actor).filter(workspace=self.workspace)
        is_needed = Exists(Binding.objects.filter(version=OuterRef("id"), is_hard=True))
        versions = AssetVersion.objects.filter(id__in=version_ids, asset__in=assets, blob__isnull=False)
        return versions.filter(Q(asset__trashed_at=None) | is_needed).select_related("blob")
