from cortex.assets.models.asset import Asset, AssetVersion, Tombstone
from cortex.assets.models.binding import Binding
from cortex.assets.models.blob import Blob
from cortex.assets.models.projection import Projection
from cortex.assets.models.upkeep import RemovedWorkspace, RepairSummary
from cortex.assets.models.upload import Upload, UploadPiece

__all__ = [
    "Asset",
    "AssetVersion",
    "Binding",
    "Blob",
    "Projection",
    "RemovedWorkspace",
    "RepairSummary",
    "Tombstone",
    "Upload",
    "UploadPiece",
]
