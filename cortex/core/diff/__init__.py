"""Differences between two versions of a text, as source and as rendered."""

from cortex.core.diff.markup import source_html
from cortex.core.diff.rendered import rendered_diff
from cortex.core.diff.source import Hunk, Line, Span, count_changed_lines, source_diff, unified_diff

__all__ = ["Hunk", "Line", "Span", "count_changed_lines", "rendered_diff", "source_diff", "source_html", "unified_diff"]
