from django import template
from django.utils.safestring import SafeString, mark_safe

from cortex.core.diff import Hunk, source_html

register = template.Library()


@register.filter
def diff_tables(hunks: list[Hunk]) -> SafeString:
    return mark_safe(source_html(hunks))
