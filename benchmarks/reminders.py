"""The reminder sweep at its slowest, with every reminder still to send: `python -m benchmarks.reminders`."""

from pathlib import Path
from statistics import median
from time import perf_counter

import click
from django.db import connection, transaction

from benchmarks.installation import Installation, data_option, size_option
from benchmarks.report import verdict

MAX_SECONDS = 10
SWEEPS = 3


def _sweep() -> tuple[float, int, int]:
    from cortex.notifications.models import Kind, Notification, Reminder  # These need Django set up.
    from cortex.notifications.reminders import send_reminders

    with transaction.atomic():
        Reminder.objects.all().delete()
        Notification.objects.filter(kind=Kind.REMINDER).delete()
        connection.check_constraints()
        start = perf_counter()
        digests = send_reminders()
        connection.check_constraints()  # As a commit would.
        result = perf_counter() - start, Reminder.objects.count(), digests
        transaction.set_rollback(True)
    return result


@click.command()
@size_option
@data_option
def reminders(size: int, data: Path) -> None:
    """Time the sweep in a transaction that is rolled back."""
    installation = Installation(data, size)
    installation.build()
    with installation.opened():
        times, (sent, *_), (digests, *_) = zip(*(_sweep() for _ in range(SWEEPS)), strict=True)
    seconds = median(times)
    click.echo(f"Reminder sweep at {size:,} artifacts, sending {sent:,} reminders in {digests} digests: ", nl=False)
    click.echo(f"{seconds:.2f} s, median of {SWEEPS}. Under {MAX_SECONDS}: {verdict(seconds < MAX_SECONDS)}.\n")


if __name__ == "__main__":
    reminders()
