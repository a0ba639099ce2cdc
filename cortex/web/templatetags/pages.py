"""Tags and filters for every template; they need no {% load %}."""

from datetime import datetime
from typing import Any

from django import template
from django.template import defaultfilters
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from artifacts.models import Artifact, Move, Version
from cortex.accounts.models import Principal
from cortex.core.markdown import scope_ids, without_leading_title
from cortex.web.images import for_page

register = template.Library()

_OTHER_ACTIONS = {
    "edit": "edited",
    "redact": "redacted text",
    "verify": "verified",
    "mark-incorrect": "marked as incorrect",
    "add-evidence": "added evidence",
    "remove-evidence": "removed evidence",
}


@register.simple_tag
def avatar(principal: Principal) -> SafeString:
    initials = "".join(word[0] for word in principal.display_name.split()[:2]).upper()
    return format_html('<span class="avatar" aria-hidden="true">{}</span>', initials)


@register.simple_tag
def status_badge(artifact: Artifact) -> SafeString:
    is_rejected = artifact.resolution and not artifact.superseded_at
    word = artifact.resolution if is_rejected else artifact.status
    return format_html('<span class="badge badge-{}">{}</span>', word, word.capitalize())


@register.simple_tag(takes_context=True)
def artifact_link(context: Any, artifact: Artifact) -> SafeString:
    """Safe for an artifact that came through a relation: one that the reader may not see stays unnamed."""
    if not context["actor"].can_see(artifact):
        return mark_safe("<em>a restricted artifact</em>")
    return format_html('<a href="{}">{} {}</a>', artifact.get_absolute_url(), artifact.key, artifact.title)


@register.filter
def day(moment: datetime) -> SafeString:
    return _time(moment, "%b %Y")


@register.filter
def minute(moment: datetime) -> SafeString:
    return _time(moment, "%b %Y, %H:%M")


@register.filter
def size(byte_count: int | None) -> str:
    if byte_count is None:
        return "Size unknown"
    for unit, power in (("TiB", 40), ("GiB", 30), ("MiB", 20), ("KiB", 10)):
        if byte_count >= 2**power:
            return f"{round(byte_count / 2**power, 1):g} {unit}"
    return "1 byte" if byte_count == 1 else f"{byte_count} bytes"


@register.filter
def body_html(version: Version) -> SafeString:
    return for_page(without_leading_title(version.body_html, version.title))


@register.filter
def summary_html(version: Version) -> SafeString:
    return for_page(scope_ids(version.summary_html, "cx-summary-"))


@register.filter
@defaultfilters.stringfilter
def truncatechars(text: str, length: int) -> str:
    """Django's goes through even a short text one character at a time."""
    return text if len(text) <= length else defaultfilters.truncatechars(text, length)


@register.filter
def past_tense(action: str) -> str:
    return _OTHER_ACTIONS.get(action) or Move(action).label


def _time(moment: datetime, pattern: str) -> SafeString:
    local = timezone.localtime(moment)
    full, shown = f"{local.day} {local:%B %Y, %H:%M %Z}", f"{local.day} {local:{pattern}}"
    return format_html('<time datetime="{}" title="{}">{}</time>', local.isoformat(timespec="seconds"), full, shown)
