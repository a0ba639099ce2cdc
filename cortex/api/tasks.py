from celery import shared_task
from django.utils import timezone

from cortex.api.idempotency import KEPT_FOR
from cortex.api.models import StoredResponse


@shared_task
def forget_old_responses() -> int:
    return StoredResponse.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()[0]
