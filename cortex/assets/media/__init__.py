"""Say what a file is, and check that its bytes agree. Runs in the web process, so it reads headers or streams."""

from cortex.assets.media.inspection import SUPPORTED_TYPES, Inspection, inspect
from cortex.assets.media.names import SAFE_IMAGE_TYPES

__all__ = ["SAFE_IMAGE_TYPES", "SUPPORTED_TYPES", "Inspection", "inspect"]
