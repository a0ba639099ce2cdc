"""An import is one transaction, so what others should see meanwhile is written by a thread with its own connection."""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Self

from django.db import connections, transaction

from cortex.exchange.jobs.models import ImportJob

SECONDS_BETWEEN_WRITES = 0.5


class Tracker:
    def __init__(self, job_id: str) -> None:
        self._job = ImportJob.objects.filter(id=job_id)
        self._thread = ThreadPoolExecutor(1, "import-progress")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._thread.submit(connections.close_all)
        self._thread.shutdown()

    def progress(self, items: Sequence[Any], stage: str) -> Iterator[Any]:
        next_write = 0.0
        for position, item in enumerate(items):
            if time.monotonic() >= next_write:
                self.write(stage=stage, position=position, total=len(items))
                next_write = time.monotonic() + SECONDS_BETWEEN_WRITES
            yield item
        self.write(stage=stage, position=len(items), total=len(items))

    def write(self, **values: Any) -> None:
        self._thread.submit(self._write, values).result()

    def _write(self, values: dict[str, Any]) -> None:
        with transaction.atomic():
            # Whoever has the row may be waiting for the import, in a circle that PostgreSQL couldn't see.
            if self._job.select_for_update(skip_locked=True).exists():
                self._job.update(**values)
