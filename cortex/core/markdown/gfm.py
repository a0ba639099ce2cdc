"""GitHub's own parser."""

from cmarkgfm import cmark

_EXTENSIONS = ["table", "autolink", "tagfilter", "strikethrough", "tasklist"]
# "Unsafe" lets raw HTML through to the sanitiser.
_OPTIONS = cmark.Options.CMARK_OPT_UNSAFE | cmark.Options.CMARK_OPT_FOOTNOTES


def to_html(source: str) -> str:
    """Unsanitised HTML."""
    return str(cmark.markdown_to_html_with_extensions(source, _OPTIONS, _EXTENSIONS))
