"""The pipeline: parse, measure, sanitise what the author wrote, add our own markup, sanitise again."""

import re
from dataclasses import dataclass
from hashlib import sha256
from importlib.metadata import version

from cortex.core.capped import Caps, run_json
from cortex.core.errors import invalid
from cortex.core.markdown.anchors import add_anchors
from cortex.core.markdown.gfm import to_html
from cortex.core.markdown.highlighting import highlight_code_blocks
from cortex.core.markdown.limits import check_source, within_limits
from cortex.core.markdown.reading import links, plain_text
from cortex.core.markdown.sanitising import ALERT_KINDS, clean_authored, clean_finished, clean_mkdocs

# Raise this whenever a change to this package alters the HTML, so that stored pages are rendered again.
_REVISION = 3
_LIBRARIES = " ".join(version(name) for name in ("cmarkgfm", "markdown", "nh3", "pygments", "pymdown-extensions"))
RENDERER_VERSION = f"{_REVISION}-{sha256(_LIBRARIES.encode()).hexdigest()[:12]}"

MKDOCS_CAPS = Caps(cpu_seconds=5, seconds=30, memory_bytes=512 * 2**20)

_SURROGATE = re.compile("[\ud800-\udfff]")
_ALERT = re.compile(rf"<blockquote>\n<p>\[!({'|'.join(ALERT_KINDS)})\](?:(</p>)|(?:<br>)?\n)", re.I | re.A)
_TASK = re.compile(r"<li>(?=(?:\n<p>)?<input )")


@dataclass(frozen=True)
class Rendered:
    html: str
    links: tuple[str, ...]
    text: str


def render(source: str, *, field: str = "body_md") -> Rendered:
    """Render `source`, or raise a DomainError that names `field`."""
    if _SURROGATE.search(source):
        raise invalid(field, "The text holds half of a Unicode surrogate pair.")
    check_source(source, field)
    html = within_limits(to_html(source.removeprefix("\ufeff")), field)
    # From here on the HTML is nh3's own serialisation, regular enough for patterns to read.
    html = clean_authored(html)
    html = _ALERT.sub(_alert, html)
    html = _TASK.sub('<li class="task-list-item">', html)
    html = clean_finished(highlight_code_blocks(add_anchors(html)))
    return Rendered(html=html, links=links(html), text=plain_text(html))


def render_mkdocs(sources: list[str]) -> list[Rendered]:
    """For texts that `render` has accepted. Can take seconds, and raises a CappedError or a DomainError."""
    sources = [source.removeprefix("\ufeff") for source in sources]
    results = []
    for parsed in run_json("cortex.core.markdown.mkdocs:to_html", sources, MKDOCS_CAPS):
        html = clean_mkdocs(within_limits(parsed, "body_md"))
        html = clean_mkdocs(highlight_code_blocks(add_anchors(html)))
        results.append(Rendered(html=html, links=links(html), text=plain_text(html)))
    return results


def _alert(match: re.Match[str]) -> str:
    kind, marker_stood_alone = match[1].lower(), match[2]
    return (
        f'<blockquote class="markdown-alert markdown-alert-{kind}">\n'
        f'<p class="markdown-alert-title">{kind.title()}</p>' + ("" if marker_stood_alone else "\n<p>")
    )
