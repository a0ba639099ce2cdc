"""A sign of life for processes that answer no requests: a file whose age a health check can read."""

from pathlib import Path
from typing import Any

from cortex.runtime import environment


def touch(**_: Any) -> None:
    if path := environment.text("CORTEX_PULSE_FILE"):
        Path(path).touch()
