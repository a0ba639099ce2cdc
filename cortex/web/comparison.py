"""Two versions, as the templates in diff/ show them. Only the parts that a page asks for are computed."""

import re
from dataclasses import dataclass
from functools import cached_property

from django.utils.html import escape
from django.utils.safestring import SafeString

from artifacts.models import Artifact, Version
from artifacts.selectors import numbered_version
from cortex.core.diff import Hunk, count_changed_lines, rendered_diff, source_diff
from cortex.core.markdown import without_leading_title
from cortex.web.images import for_page

_MARK = re.compile(r'class="diff-(?:added|removed|changed)')


@dataclass
class Part:
    """The title, the summary or the body, where its source differs."""

    name: str
    sources: tuple[str, str]
    renderings: tuple[str, str]

    @cached_property
    def hunks(self) -> list[Hunk]:
        return source_diff(*self.sources)

    @cached_property
    def html(self) -> SafeString | None:
        """None when rendering hides the change, as it does an HTML comment or a paragraph wrapped anew."""
        html = rendered_diff(*self.renderings, folded=True)  # It sanitises what it returns.
        return for_page(html) if _MARK.search(html) else None


@dataclass
class Comparison:
    """The versions may belong to different artifacts."""

    old: Version
    new: Version

    @cached_property
    def line_counts(self) -> tuple[int, int]:
        """The body's lines added, and removed."""
        old, new = self.old, self.new
        is_next = (new.artifact_id, new.number) == (old.artifact_id, old.number + 1)
        if is_next and new.lines_added is not None and new.lines_removed is not None:
            return new.lines_added, new.lines_removed
        return count_changed_lines(old.body_md, new.body_md)

    @cached_property
    def parts(self) -> list[Part]:
        old, new = self.old, self.new
        bodies = without_leading_title(old.body_html, old.title), without_leading_title(new.body_html, new.title)
        parts = (
            Part("Title", (old.title, new.title), (f"<p>{escape(old.title)}</p>", f"<p>{escape(new.title)}</p>")),
            Part("Summary", (old.summary_md, new.summary_md), (old.summary_html, new.summary_html)),
            Part("Body", (old.body_md, new.body_md), bodies),
        )
        return [part for part in parts if part.sources[0] != part.sources[1]]


def changes_since(artifact: Artifact, seen: object) -> Comparison | None:
    """What was written after the version that a request says was on screen; None if it names no earlier one."""
    try:
        number = int(str(seen))
    except ValueError:
        return None
    if not 1 <= number < artifact.version:
        return None
    return Comparison(numbered_version(artifact, number), artifact.latest_version)
