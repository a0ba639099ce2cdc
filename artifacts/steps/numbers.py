from collections.abc import Sequence

from artifacts.models import Artifact, NumberSequence
from cortex.accounts.models import Subcortex


def take_number(subcortex: Subcortex, type: str) -> int:
    return take_numbers(subcortex, type, [None])[0]


def take_numbers(subcortex: Subcortex, type: str, wanted: Sequence[int | None]) -> list[int]:
    """Each wanted number if it is free, otherwise the next one."""
    sequence, _ = NumberSequence.objects.select_for_update().get_or_create(subcortex=subcortex, type=type)
    rivals = Artifact.objects.filter(subcortex=subcortex, type=type, number__in=set(wanted) - {None})
    taken, numbers = set(rivals.values_list("number", flat=True)), []
    for wish in wanted:
        number = sequence.last + 1 if wish is None or wish in taken else wish
        sequence.last = max(sequence.last, number)
        taken.add(number)
        numbers.append(number)
    sequence.save(update_fields=["last"])
    return numbers
