import threading

from celery import shared_task

from cortex.notifications import dispatch, inbox, outbox, reminders

# A mail server that hangs gets to hold up one of a worker's threads, not all of them.
_sending = threading.Lock()


@shared_task
def dispatch_events() -> int:
    return dispatch.dispatch_events()


@shared_task
def send_mail() -> int:
    if not _sending.acquire(blocking=False):
        return 0
    try:
        return outbox.send_due_mail()
    finally:
        _sending.release()


@shared_task
def send_reminders() -> int:
    return reminders.send_reminders()


@shared_task
def forget_old_notifications() -> int:
    return inbox.forget_old()
