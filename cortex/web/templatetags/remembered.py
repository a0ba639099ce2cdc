"""Tags that depend on nothing but their arguments, and so can remember their results.

`url` and `static` stand in for Django's: a page holds about a hundred addresses, mostly the same ones.
"""

from collections.abc import Hashable
from functools import cache, lru_cache

from django import template
from django.template.loader import render_to_string
from django.templatetags import static as django_static
from django.urls import reverse
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString

register = template.Library()


@register.simple_tag
@lru_cache(maxsize=4096)
def url(name: str, *arguments: str) -> str:
    return reverse(name, args=arguments)


@register.simple_tag
@cache
def static(path: str) -> SafeString:
    return escape(django_static.static(path))


@register.simple_tag
@cache
def icon(name: str) -> SafeString:
    return format_html('<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>', static("img/icons.svg"), name)


@register.simple_tag
@lru_cache(maxsize=256)
def fragment(template_name: str, **values: Hashable) -> SafeString:
    """Like `include … only`. Pass text, numbers and tuples: a model equals its own earlier self, and would go stale."""
    return render_to_string(template_name, values)
