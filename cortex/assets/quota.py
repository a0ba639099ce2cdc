from django.conf import settings
from django.db.models import Sum
from django.utils import timezone

from cortex.assets.models import Blob, Upload
from cortex.core.errors import Code, DomainError
from cortex.core.locks import hold_lock


def lock_store(workspace_id: str) -> None:
    """One addition to a workspace's store at a time, so that its quota, external IDs and merging all hold."""
    hold_lock("store", workspace_id)


def bytes_used(workspace_id: str) -> int:
    """Stored bytes, previews included, and the room that unfinished uploads have reserved."""
    stored = Blob.objects.filter(workspace_id=workspace_id)
    reserved = Upload.objects.filter(workspace_id=workspace_id, asset_id="", expires_at__gt=timezone.now())
    return sum(rows.aggregate(total=Sum("size", default=0))["total"] for rows in (stored, reserved))


def require_room(workspace_id: str, size: int) -> None:
    # Charged even if the bytes are there already, or a full store would confirm that a hidden file exists.
    quota = settings.WORKSPACE_QUOTA_BYTES
    if quota and bytes_used(workspace_id) + size > quota:
        message = f"This would take the workspace past its quota of {quota:,} bytes. An admin can delete unused files."
        raise DomainError(Code.CONTENT_TOO_LARGE, message, field="quota")
