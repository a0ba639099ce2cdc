"""Pages load nothing from another host, so an image that lives on one is offered as a link."""

import re

from django.conf import settings
from django.utils.safestring import SafeString, mark_safe

# Patterns are enough for what nh3 wrote: attributes are in double quotes, and other angle brackets are escaped.
_LINK_OR_IMAGE = re.compile(r"<a\b[^>]*>|</a>|<img\b[^>]*>")
_ATTRIBUTE = re.compile(r' ([\w-]+)="([^"]*)"')
_ABSOLUTE = re.compile(r"(?:https?:)?//", re.I)


def for_page(sanitised_html: str) -> SafeString:
    """How all rendered Markdown enters a page. It was sanitised when it was rendered."""
    return mark_safe(with_remote_images_as_links(sanitised_html))


def with_remote_images_as_links(html: str) -> str:
    if "<img" not in html:
        return html
    is_in_link = False

    def replace(match: re.Match[str]) -> str:
        nonlocal is_in_link
        tag = match[0]
        if not tag.startswith("<img"):
            is_in_link = tag != "</a>"
            return tag
        attributes = dict(_ATTRIBUTE.findall(tag))  # The values are still escaped.
        address, label = attributes.get("src", ""), attributes.get("alt", "").strip() or "Image"
        if not _is_remote(address):
            return tag
        if is_in_link:
            return f'<span class="absent-image">{label}</span>'
        return f'<a class="absent-image" href="{address}" rel="noopener noreferrer">{label}</a>'

    return _LINK_OR_IMAGE.sub(replace, html)


def _is_remote(address: str) -> bool:
    is_ours = settings.BASE_URL and address.startswith(f"{settings.BASE_URL}/")
    return bool(_ABSOLUTE.match(address)) and not is_ours
