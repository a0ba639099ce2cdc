"""Rows that keep rendered HTML beside their Markdown."""

import logging
from typing import ClassVar

from django.db import models, transaction

from cortex.core.errors import DomainError
from cortex.core.markdown import RENDERER_VERSION, Rendered, render

logger = logging.getLogger(__name__)


class RenderedModel(models.Model):
    """For each name in `markdown_fields`, `<name>_html` holds the rendering of `<name>_md`."""

    markdown_fields: ClassVar[tuple[str, ...]] = ("body",)

    renderer_version = models.CharField(max_length=40)

    class Meta:
        abstract = True

    def render(self) -> dict[str, Rendered]:
        results = {name: render(getattr(self, f"{name}_md"), field=f"{name}_md") for name in self.markdown_fields}
        self.keep(results)
        return results

    def keep(self, results: dict[str, Rendered]) -> None:
        for name, result in results.items():
            setattr(self, f"{name}_html", result.html)
        self.renderer_version = RENDERER_VERSION

    def rendered_columns(self) -> list[str]:
        """What `render` sets."""
        return ["renderer_version", *(f"{name}_html" for name in self.markdown_fields)]


def rerender_outdated(model: type[RenderedModel], batch_size: int = 100) -> int:
    """Bring a table's HTML up to the current renderer, and return how many rows that took."""
    outdated = model._default_manager.exclude(renderer_version=RENDERER_VERSION).order_by("pk")
    count, remaining = 0, outdated
    while True:
        # The lock stops us from writing the HTML of old text over an edit.
        with transaction.atomic():
            batch = list(remaining.select_for_update(no_key=True, skip_locked=True)[:batch_size])
            for row in batch:
                _render_or_keep(row)
                row.save(update_fields=row.rendered_columns())
        if not batch:
            return count
        count, remaining = count + len(batch), outdated.filter(pk__gt=batch[-1].pk)


def _render_or_keep(row: RenderedModel) -> None:
    try:
        row.render()
    except DomainError as refusal:
        logger.warning("Keeping the earlier HTML of %s: %s", row.pk, refusal.message)
        row.renderer_version = RENDERER_VERSION
