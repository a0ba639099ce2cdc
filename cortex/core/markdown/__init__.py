"""Markdown as GitHub or MkDocs renders it, as HTML that is safe to put in a page."""

from cortex.core.markdown.anchors import scope_ids
from cortex.core.markdown.reading import Heading, outline, plain_text, without_leading_title
from cortex.core.markdown.rendering import RENDERER_VERSION, Rendered, render, render_mkdocs

__all__ = [
    "RENDERER_VERSION",
    "Heading",
    "Rendered",
    "outline",
    "plain_text",
    "render",
    "render_mkdocs",
    "scope_ids",
    "without_leading_title",
]
