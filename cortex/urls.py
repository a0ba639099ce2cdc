from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, URLResolver, include, path
from django.views import defaults

from cortex.api.failures import respond_to
from cortex.api.urls import BASE

urlpatterns: list[URLPattern | URLResolver] = [
    path("", include("cortex.api.urls")),
    path("", include("cortex.web.urls")),
]

if settings.METRICS_TOKEN:
    from cortex.runtime.metrics import scrape

    urlpatterns.append(path("metrics", scrape))


def handler400(request: HttpRequest, exception: Exception) -> HttpResponse:
    """A request that middleware refuses, such as one for an unknown host, never reaches the API's own handler."""
    is_api = request.path_info.startswith(f"/{BASE}")
    return respond_to(exception) if is_api else defaults.bad_request(request, exception)
