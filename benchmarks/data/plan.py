"""What artifacts must know of each other, settled first so that batches can be written side by side."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta
from random import Random

from django.utils import timezone
from ulid import ULID

from artifacts.models import Artifact, Status
from benchmarks.data.cast import SUBCORTEXES
from benchmarks.data.prose import zipf

BATCH_SIZE = 250
SPAN = timedelta(days=5 * 365)
STATUSES = {Status.ACCEPTED: 62, Status.SUPERSEDED: 12, Status.DEPRECATED: 13, Status.DRAFT: 10, Status.PROPOSED: 3}
TYPES = dict(zip(Artifact.Type.values, [35, 20, 12, 15, 10, 3, 5], strict=True))


@dataclass
class Outline:
    index: int
    id: str
    created_at: datetime
    subcortex: int
    type: str
    number: int
    status: str
    successor: "Outline | None" = None


def dated_id(prefix: str, at: datetime, chance: Random) -> str:
    return f"{prefix}_{ULID.from_bytes(int(at.timestamp() * 1000).to_bytes(6) + chance.randbytes(10))}"


def plan(size: int) -> list[Outline]:
    """The oldest first."""
    chance, start = Random("plan"), timezone.now() - SPAN - timedelta(days=1)
    numbers: Counter[tuple[int, str]] = Counter()
    outlines = []
    for index in range(size):
        at = start + SPAN * index / size
        [subcortex] = chance.choices(range(SUBCORTEXES), cum_weights=zipf(SUBCORTEXES))
        [type] = chance.choices(list(TYPES), list(TYPES.values()))
        [status] = chance.choices(list(STATUSES), list(STATUSES.values()))
        numbers[subcortex, type] += 1
        id = dated_id("artifact", at, chance)
        outlines.append(Outline(index, id, at, subcortex, type, numbers[subcortex, type], status.value))
    for batch in batches(outlines):
        _chain(batch, chance)
    return outlines


def batches(outlines: list[Outline]) -> list[list[Outline]]:
    return [outlines[start : start + BATCH_SIZE] for start in range(0, len(outlines), BATCH_SIZE)]


def _chain(batch: list[Outline], chance: Random) -> None:
    """A successor comes later in the same batch, and may be superseded in its turn."""
    candidates: list[Outline] = []
    for outline in reversed(batch):
        if outline.status == Status.SUPERSEDED:
            if candidates:
                outline.successor = candidates.pop(chance.randrange(max(len(candidates) - 4, 0), len(candidates)))
            else:
                outline.status = Status.ACCEPTED.value
        if outline.status in (Status.ACCEPTED, Status.SUPERSEDED):
            candidates.append(outline)
