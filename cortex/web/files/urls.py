from django.urls import include, path

from cortex.assets.models import Projection
from cortex.web.files import listing, reading, removing, sending

under_file = [
    path("versions", sending.new_version, name="file-version-add"),
    path("trash", removing.trash, {"trashed": True}, name="file-trash"),
    path("restore", removing.trash, {"trashed": False}, name="file-restore"),
    path("delete", removing.delete, name="file-delete"),
    path("redact", removing.erase, name="file-redact"),
    path("<asset_version:version_id>", reading.original, name="file-original"),
    *(
        path(f"<asset_version:version_id>/{kind}", reading.projection, {"kind": kind}, name=f"file-{kind}")
        for kind in Projection.Kind.values
    ),
]

urlpatterns = [
    path("w/<workspace:slug>/files", listing.index, name="files"),
    path("w/<workspace:slug>/files/upload", sending.upload, name="file-upload"),
    path("w/<workspace:slug>/files/storage", removing.storage, name="file-storage"),
    path("artifacts/<artifact:artifact_id>/evidence/upload", sending.as_evidence, name="evidence-upload"),
    path("files/<asset:asset_id>", reading.page, name="file"),
    path("files/<asset:asset_id>/", include(under_file)),
]
