from celery import shared_task
from django.apps import apps

from cortex.core.rendered import RenderedModel, rerender_outdated


@shared_task
def rerender_html() -> int:
    """Re-render whatever an earlier renderer wrote."""
    return sum(rerender_outdated(model) for model in apps.get_models() if issubclass(model, RenderedModel))
