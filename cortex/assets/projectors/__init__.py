"""Derive text and pictures from a file. `project` parses untrusted bytes in full: call it in a capped process."""

from cortex.assets.projectors.registry import PROJECTOR_VERSION, kinds_for, project
from cortex.assets.projectors.result import Projected, ProjectionFailed

__all__ = ["PROJECTOR_VERSION", "Projected", "ProjectionFailed", "kinds_for", "project"]
