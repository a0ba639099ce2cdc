"""GitHub's own parser.

cmarkgfm's helpers free neither the syntax tree nor the HTML, so a server would grow with every preview. We make the
same calls, and reach the two functions that its binding leaves out through ctypes.
"""

import ctypes

from cmarkgfm import _cmark, cmark

# "Unsafe" lets raw HTML through to the sanitiser.
_OPTIONS = cmark.Options.CMARK_OPT_UNSAFE | cmark.Options.CMARK_OPT_FOOTNOTES

cmark.core_extensions_ensure_registered()
_EXTENSIONS = [
    cmark.find_syntax_extension(name) for name in ("table", "autolink", "tagfilter", "strikethrough", "tasklist")
]

# cmark keeps the extensions' special characters in a global table while it parses. PyDLL holds the interpreter's lock
# during the call, which keeps two threads from parsing at once.
_library = ctypes.PyDLL(_cmark.__file__)
_library.cmark_parser_finish.restype = ctypes.c_void_p
_library.cmark_node_free.restype = _library.free.restype = None


def to_html(source: str, options: int = _OPTIONS) -> str:
    """Unsanitised HTML."""
    parser = cmark.parser_new(options)
    for extension in _EXTENSIONS:
        cmark.parser_attach_syntax_extension(parser, extension)
    cmark.parser_feed(parser, source)
    tree = _library.cmark_parser_finish(_pointer(parser))
    extensions = cmark.parser_get_syntax_extensions(parser)
    html = _cmark.lib.cmark_render_html(_cmark.ffi.cast("cmark_node *", tree), options, extensions)
    try:
        return str(_cmark.ffi.string(html), "utf-8", "replace")
    finally:
        _library.free(_pointer(html))
        _library.cmark_node_free(ctypes.c_void_p(tree))
        cmark.parser_free(parser)


def to_located_html(source: str) -> str:
    """HTML with each block's lines in `data-sourcepos`. Raw HTML is left out, so no tag is an author's."""
    return to_html(source, cmark.Options.CMARK_OPT_SOURCEPOS)


def _pointer(value: object) -> ctypes.c_void_p:
    return ctypes.c_void_p(int(_cmark.ffi.cast("uintptr_t", value)))
