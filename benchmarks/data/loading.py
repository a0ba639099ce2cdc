"""Writing a planned workspace to the database, on every core."""

import gc
import json
import multiprocessing
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.contrib.postgres.indexes import GinIndex
from django.db import connection, transaction
from django.db.models import JSONField, Max, Model

from artifacts.health.flagged import settle_flags
from artifacts.models import Artifact, Citation, NumberSequence, SearchEntry, Status
from artifacts.steps.derived import refresh_search_entries
from artifacts.steps.flags import refresh_citation_flags
from benchmarks.data.cast import Cast
from benchmarks.data.life import Life
from benchmarks.data.plan import BATCH_SIZE, Outline, plan
from cortex.accounts.actor import Actor
from cortex.events import feed
from cortex.events.models import Event, Reader
from cortex.notifications.reminders import send_reminders

EVENT_READERS = ("notifications", "webhooks", "file search")

_CITE = """
    INSERT INTO artifacts_citation (source_id, target_id)
    SELECT artifact_id, unnest(linked_ids) FROM artifacts_version
    UNION SELECT artifact_id, cited_artifact_id FROM artifacts_evidencelink WHERE cited_artifact_id IS NOT NULL
"""

_inherited: tuple[list[Outline], Cast]  # By forked workers, which saves sending it with every batch.


def load(size: int, cast: Cast) -> None:
    global _inherited
    _inherited = plan(size), cast
    with _without_text_index():
        connection.close()  # Each worker opens its own.
        gc.freeze()
        with multiprocessing.get_context("fork").Pool() as pool:
            for done, _ in enumerate(pool.imap(_write_batch, range(0, size, BATCH_SIZE)), start=1):
                if done % 40 == 0:
                    print(f"{done * BATCH_SIZE:,} of {size:,} artifacts", flush=True)
    _execute("ANALYZE artifacts_artifact", _CITE, "ANALYZE artifacts_citation, artifacts_evidencelink")
    _derive(cast)
    _catch_up()
    _execute("VACUUM ANALYZE", "CHECKPOINT")


@transaction.atomic
def _write_batch(start: int) -> None:
    outlines, cast = _inherited
    lives = [Life(outline, outlines, cast) for outline in outlines[start : start + BATCH_SIZE]]
    artifacts = [life.live() for life in lives]
    tables = defaultdict(list)
    for row in (row for life in lives for row in life.rows):
        tables[type(row)].append(row)
    _execute("SET LOCAL synchronous_commit = off")
    for model, rows in tables.items():
        _copy(model, rows)
    refresh_search_entries(artifacts)


def _copy(model: type[Model], rows: Sequence[Model]) -> None:
    fields = [field for field in model._meta.concrete_fields if not field.generated and field != model._meta.auto_field]
    columns = ", ".join(connection.ops.quote_name(field.column) for field in fields)
    readers = [(field.attname, isinstance(field, JSONField)) for field in fields]
    with connection.cursor() as cursor, cursor.copy(f"COPY {model._meta.db_table} ({columns}) FROM STDIN") as copy:
        for values in map(vars, rows):
            copy.write_row([json.dumps(values[name]) if is_json else values[name] for name, is_json in readers])


@contextmanager
def _without_text_index() -> Iterator[None]:
    indexes = [index for index in SearchEntry._meta.indexes if isinstance(index, GinIndex)]
    with connection.schema_editor() as editor:
        for index in indexes:
            editor.remove_index(SearchEntry, index)
    yield
    _execute("SET maintenance_work_mem = '1GB'")
    with connection.schema_editor() as editor:
        for index in indexes:
            editor.add_index(SearchEntry, index)


@transaction.atomic
def _derive(cast: Cast) -> None:
    lasts = Artifact.objects.values("subcortex_id", "type").annotate(last=Max("number"))
    NumberSequence.objects.bulk_create(NumberSequence(**row) for row in lasts)
    unsound = Citation.objects.filter(target__status__in=[Status.SUPERSEDED, Status.DEPRECATED])
    refresh_citation_flags(Actor.system(), cast.workspace.id, set(unsound.values_list("source_id", flat=True)))


def _catch_up() -> None:
    """Leave the background jobs nothing to do."""
    settle_flags()
    send_reminders()
    Reader(name=feed.NUMBERER, position=Event.objects.aggregate(last=Max("position"))["last"]).save()
    while feed.number_new_events():
        pass
    for name in EVENT_READERS:
        Reader(name=name, position=feed.last_position()).save()


def _execute(*statements: str) -> None:
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)
