"""Whether the canon still holds, and if not, why."""

from artifacts.health.owners import owner_is_gone

__all__ = ["owner_is_gone"]
