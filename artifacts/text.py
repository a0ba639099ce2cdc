import hashlib
from dataclasses import dataclass

from artifacts import limits
from cortex.core.changes import UNSET, Unset
from cortex.core.validation import Text


@dataclass(frozen=True)
class ArtifactText:
    """The part of an artifact that is versioned, and that a steward accepts."""

    title: str
    summary_md: str
    body_md: str

    @classmethod
    def new(cls, *, title: str, summary_md: str, body_md: str) -> "ArtifactText":
        return cls(
            title=limits.TITLE.clean("title", title),
            summary_md=limits.SUMMARY.clean("summary_md", summary_md),
            body_md=limits.BODY.clean("body_md", body_md),
        )

    def edited(self, *, title: str | Unset, summary_md: str | Unset, body_md: str | Unset) -> "ArtifactText":
        return ArtifactText(
            title=_edited("title", limits.TITLE, self.title, title),
            summary_md=_edited("summary_md", limits.SUMMARY, self.summary_md, summary_md),
            body_md=_edited("body_md", limits.BODY, self.body_md, body_md),
        )

    @property
    def sha256(self) -> str:
        # No text holds a NUL, so the joined form is unambiguous.
        return hashlib.sha256("\0".join([self.title, self.summary_md, self.body_md]).encode()).hexdigest()


def _edited(field: str, limit: Text, current: str, value: str | Unset) -> str:
    if value is UNSET:
        return current
    if len(current) < limit.minimum:
        # Imported text may be shorter than new text may, and must stay editable.
        limit = limit.at_least(min(len(current.strip()), 1))
    return limit.clean(field, value)
