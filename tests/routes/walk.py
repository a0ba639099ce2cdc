"""Every route of the project, as addresses. A new route is walked without being listed anywhere."""

import re
from itertools import product

from django.urls import URLResolver, get_resolver

PARAMETER = re.compile(r"<(?:\w+:)?(\w+)>")
REGULAR_EXPRESSIONS = {
    "/^api/v2(?:/|$)": "/api/v2/no-such-route",
    "/^sign-in/(?P<provider_id>oidc)/callback$": "/sign-in/oidc/callback",
}


def routes(patterns=None, prefix="/"):
    """Each route once, as in `/artifacts/<artifact_id>/edit`. A regular expression is given as an address."""
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + PARAMETER.sub(r"<\1>", str(entry.pattern))
        if isinstance(entry, URLResolver):
            yield from routes(entry.url_patterns, route)
        elif "^" in route:
            yield REGULAR_EXPRESSIONS[route]
        elif not (route.startswith("/api/") and route.endswith("/")):
            yield route


def addresses(route, values):
    """The route with each combination of the values given for its parameters. An unknown parameter is an error."""
    names = PARAMETER.findall(route)
    for chosen in product(*(values[name] for name in names)):
        yield PARAMETER.sub(lambda match, chosen=chosen: chosen[names.index(match[1])], route)
