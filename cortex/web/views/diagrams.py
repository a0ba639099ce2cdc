import secrets

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views.decorators.clickjacking import xframe_options_sameorigin
from django.views.decorators.http import require_safe

# Mermaid can't lay out a diagram without inline styles. It gets them here, with no origin, cookies or network.
FRAME_POLICY = (
    "sandbox allow-scripts; default-src 'none'; script-src 'nonce-{nonce}'; style-src 'unsafe-inline'; "
    "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'self'"
)


@login_not_required
@require_safe
@xframe_options_sameorigin
def frame(request: HttpRequest) -> HttpResponse:
    """The empty page in which static/js/diagrams.js has its diagrams drawn."""
    nonce = secrets.token_urlsafe(16)
    page = render_to_string("parts/diagram_frame.html", {"nonce": nonce})
    return HttpResponse(page, headers={"Content-Security-Policy": FRAME_POLICY.format(nonce=nonce)})
