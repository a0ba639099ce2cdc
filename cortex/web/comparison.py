"""Two versions, as the templates in diff/ show them. Only the parts that a page asks for are computed."""

from dataclasses import dataclass
from functools import cached_property

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from artifacts.models import Artifact, Version
from artifacts.selectors import numbered_version
from cortex.core.diff import Hunk, count_changed_lines, rendered_diff, source_diff
from cortex.core.markdown import without_leading_title


@dataclass
class Comparison:
    """The versions may belong to different artifacts. `rendered_diff` sanitises what it returns."""

    old: Version
    new: Version

    @property
    def is_same(self) -> bool:
        return self.old.text == self.new.text

    @cached_property
    def line_counts(self) -> tuple[int, int]:
        """The body's lines added, and removed."""
        return count_changed_lines(self.old.body_md, self.new.body_md)

    @cached_property
    def source_parts(self) -> list[tuple[str, list[Hunk]]]:
        parts = (
            ("Title", self.old.title, self.new.title),
            ("Summary", self.old.summary_md, self.new.summary_md),
            ("Body", self.old.body_md, self.new.body_md),
        )
        return [(name, source_diff(old, new)) for name, old, new in parts if old != new]

    @cached_property
    def rendered_parts(self) -> list[tuple[str, SafeString]]:
        old_body, new_body = (without_leading_title(side.body_html, side.title) for side in (self.old, self.new))
        parts = (
            ("Title", f"<p>{escape(self.old.title)}</p>", f"<p>{escape(self.new.title)}</p>"),
            ("Summary", self.old.summary_html, self.new.summary_html),
            ("Body", old_body, new_body),
        )
        return [(name, mark_safe(rendered_diff(old, new, folded=True))) for name, old, new in parts if old != new]

    @property
    def changes_only_source(self) -> bool:
        """Such as a comment, or a paragraph wrapped anew."""
        return not any(_has_marks(html) for _, html in self.rendered_parts)


def _has_marks(html: str) -> bool:
    return any(f'class="diff-{change}' in html for change in ("added", "removed", "changed"))


def changes_since(artifact: Artifact, seen: object) -> Comparison | None:
    """What was written after the version that a request says was on screen; None if it names no earlier one."""
    try:
        number = int(str(seen))
    except ValueError:
        return None
    if not 1 <= number < artifact.version:
        return None
    return Comparison(numbered_version(artifact, number), artifact.latest_version)
