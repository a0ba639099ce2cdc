from cortex.accounts.models.credentials import ApiKey, Scope, SetupLink
from cortex.accounts.models.links import Invitation, PasswordLink
from cortex.accounts.models.principal import Principal
from cortex.accounts.models.rate_window import RateWindow
from cortex.accounts.models.workspace import Membership, Subcortex, Tier, Workspace

__all__ = [
    "ApiKey",
    "Invitation",
    "Membership",
    "PasswordLink",
    "Principal",
    "RateWindow",
    "Scope",
    "SetupLink",
    "Subcortex",
    "Tier",
    "Workspace",
]
