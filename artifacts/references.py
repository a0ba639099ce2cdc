"""What evidence points at."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

from django.db.models import QuerySet

from artifacts import limits
from artifacts.models import Artifact, EvidenceLink
from artifacts.models.evidence import Target
from cortex.accounts.actor import Actor
from cortex.accounts.prepared import prepared_for
from cortex.accounts.visibility import ContentQuerySet
from cortex.assets.models import Tombstone
from cortex.assets.selectors import asset_rows
from cortex.core.errors import Code, DomainError, bad_reference, invalid
from cortex.core.validation import clean_choice
from cortex.discussions.models import Comment, Thread
from cortex.observations.models import Observation

Type = EvidenceLink.Type

_TYPE_BY_PREFIX = {
    "thread": Type.THREAD,
    "comment": Type.COMMENT,
    "obs": Type.OBSERVATION,
    "artifact": Type.ARTIFACT,
    "asset": Type.ASSET,
}
_ROWS: dict[str, Callable[[], ContentQuerySet[Any]]] = {
    Type.THREAD: lambda: Thread.objects.defer("body_md", "body_html"),
    Type.COMMENT: lambda: Comment.objects.select_related("thread").defer("thread__body_md", "thread__body_html"),
    Type.OBSERVATION: lambda: Observation.objects.defer("summary_md", "summary_html", "metadata"),
    Type.ARTIFACT: Artifact.objects.all,
    Type.ASSET: asset_rows,
}


@dataclass(frozen=True)
class Reference:
    """Evidence as a request gives it."""

    type: str
    ref: str
    note: str = ""

    @classmethod
    def parse(cls, ref: str, note: str = "") -> "Reference":
        """Tell the type from an ID's prefix. Anything else has to be a URL."""
        return cls(_TYPE_BY_PREFIX.get(ref.strip().partition("_")[0], Type.URL), ref, note)

    @property
    def identity(self) -> tuple[str, str]:
        return (self.type, self.ref)

    def cleaned(self, field: str = "ref") -> "Reference":
        type = clean_choice("type", self.type, Type)
        ref = limits.EVIDENCE_REF.clean(field, self.ref)
        if type == Type.URL and not is_web_address(ref):
            raise invalid(field, "Give a full address that starts with http:// or https://.", "invalid_url")
        return Reference(type.value, ref, limits.EVIDENCE_NOTE.clean("note", self.note))


def is_web_address(text: str) -> bool:
    try:
        parts = urlsplit(text)
    except ValueError:
        return False
    return parts.scheme in ("http", "https") and bool(parts.hostname) and text.isprintable() and " " not in text


def visible_targets(
    actor: Actor, workspace_id: str, references: Iterable[Reference | EvidenceLink]
) -> dict[tuple[str, str], Target]:
    """The targets that the actor may see, by type and ref. One query for each type that occurs."""
    refs_by_type = defaultdict(list)
    for reference in references:
        refs_by_type[reference.type].append(reference.ref)
    return {
        (type, target.id): target
        for type, refs in refs_by_type.items()
        if type in _ROWS
        for target in _targets(actor, type, workspace_id=workspace_id, ids=refs)
    }


def deleted_files(links: Iterable[Reference | EvidenceLink], targets: dict[tuple[str, str], Target]) -> set[str]:
    """Of the cited files that aren't among the visible targets, those that are gone rather than restricted."""
    unseen = [link.ref for link in links if link.type == Type.ASSET and (link.type, link.ref) not in targets]
    return set(Tombstone.objects.filter(asset_id__in=unseen).values_list("asset_id", flat=True) if unseen else ())


def require_target(
    artifact: Artifact, reference: Reference, targets: dict[tuple[str, str], Target], field: str = "ref"
) -> None:
    if reference.identity == (Type.ARTIFACT, artifact.id):
        raise DomainError(Code.REF_SELF_REFERENCE, "An artifact can't be its own evidence.", field=field)
    if reference.type != Type.URL and reference.identity not in targets:
        raise bad_reference(field, f"No such {reference.type}.")


@prepared_for
def _targets(actor: Actor, type: str, *, workspace_id: str, ids: list[str]) -> QuerySet[Any]:
    return _ROWS[type]().visible_to(actor).filter(workspace_id=workspace_id, id__in=ids)
