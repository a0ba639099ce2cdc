"""A client for Cortex's API. It speaks HTTP only, and imports nothing of the server."""

from cortex.client.client import Client
from cortex.client.errors import AmbiguousKey, CortexError, DigestMismatch, NotConfigured, Unreachable

__all__ = ["AmbiguousKey", "Client", "CortexError", "DigestMismatch", "NotConfigured", "Unreachable"]
