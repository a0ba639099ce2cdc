"""Path converters that admit only well-formed IDs and slugs, so that nothing else reaches a query."""

from django.urls import register_converter
from django.urls.converters import StringConverter

from cortex.core.ids import ULID_PATTERN

PATTERNS = {
    "workspace": "[a-z0-9][a-z0-9_-]{0,49}",
    "secret": "[A-Za-z0-9_-]{1,200}",
    "artifact": f"artifact_{ULID_PATTERN}",
    "principal": f"principal_{ULID_PATTERN}",
    "subcortex": f"subcortex_{ULID_PATTERN}",
    "invite": f"invite_{ULID_PATTERN}",
    "key": f"key_{ULID_PATTERN}",
    "evidence": f"evidence_{ULID_PATTERN}",
    "notification": f"notif_{ULID_PATTERN}",
    "signed": "[A-Za-z0-9_.-]{1,200}",
    "webhook": f"webhook_{ULID_PATTERN}",
    "delivery": f"delivery_{ULID_PATTERN}",
    "check": f"check_{ULID_PATTERN}",
    "thread": f"thread_{ULID_PATTERN}",
    "comment": f"comment_{ULID_PATTERN}",
    "observation": f"obs_{ULID_PATTERN}",
    "import": f"import_{ULID_PATTERN}",
    "asset": f"asset_{ULID_PATTERN}",
    "asset_version": f"av_{ULID_PATTERN}",
}


def register_converters() -> None:
    for name, regex in PATTERNS.items():
        register_converter(type(f"{name.title()}Converter", (StringConverter,), {"regex": regex}), name)
