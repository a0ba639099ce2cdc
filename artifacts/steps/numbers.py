from artifacts.models import Artifact, NumberSequence
from cortex.accounts.models import Subcortex


def take_number(subcortex: Subcortex, type: str, wanted: int | None = None) -> int:
    """The wanted number if it is free, otherwise the next one."""
    sequence, _ = NumberSequence.objects.select_for_update().get_or_create(subcortex=subcortex, type=type)
    if wanted is None or Artifact.objects.filter(subcortex=subcortex, type=type, number=wanted).exists():
        wanted = sequence.last + 1
    if wanted > sequence.last:
        sequence.last = wanted
        sequence.save(update_fields=["last"])
    return wanted
