from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from artifacts.past.moments import AsOf
from cortex.exchange.exporting.actions import log_export
from cortex.exchange.exporting.archive import zipped
from cortex.exchange.exporting.contents import Export
from cortex.web.request import PageRequest, open_workspace


@require_GET
@never_cache
def download(request: PageRequest, slug: str) -> StreamingHttpResponse:
    workspace = open_workspace(request, slug)
    as_of = AsOf.parse(request.GET["as_of"]) if request.GET.get("as_of") else None
    name = f"{workspace.slug}-as-of-{as_of.day}.zip" if as_of else f"{workspace.slug}.zip"
    log_export(actor=request.actor, workspace_id=workspace.id)
    return StreamingHttpResponse(
        zipped(Export(request.actor, workspace, as_of)),
        content_type="application/zip",
        headers={"Content-Disposition": content_disposition_header(True, name)},
    )
