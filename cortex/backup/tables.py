"""Rows out of and into PostgreSQL, in the text format of COPY, which every major version reads alike."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

from django.apps import apps
from django.db import connection
from psycopg.sql import SQL, Composed, Identifier

from cortex.assets.staging import blocks_of
from cortex.backup.archive import Writer
from cortex.backup.manifest import Table, table_member

# Those of single sign-on stay in the database while it is off.
OTHER_PREFIXES = ("django_", "cortex_", "socialaccount_")
# The manifest has the migrations, and the others hold only the counts of the last few minutes.
NOT_KEPT = {"django_migrations", "cortex_cache", "accounts_ratewindow"}

_COLUMNS = """
    SELECT relname::text, array_agg(attname::text ORDER BY attnum)
    FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
    WHERE relnamespace = to_regnamespace(quote_ident(current_schema())) AND relkind = 'r'
        AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
    GROUP BY relname ORDER BY relname
"""
_SETTINGS = """
    SELECT set_config(name, value, true) FROM pg_settings JOIN (VALUES
        ('statement_timeout', '0'), ('idle_in_transaction_session_timeout', '0'), ('transaction_timeout', '0'),
        ('DateStyle', 'ISO'), ('IntervalStyle', 'postgres'), ('extra_float_digits', '3')
    ) AS wanted (name, value) USING (name)
"""
# Each row is a statement that takes a check or an index away, and the one that brings it back.
_CHECKS = """
    WITH chosen AS (SELECT quote_ident(name)::regclass AS id FROM unnest(%s::text[]) name)
    SELECT format('ALTER TABLE %%s DROP CONSTRAINT %%I', id, conname),
        format('ALTER TABLE %%s ADD CONSTRAINT %%I %%s', id, conname, pg_get_constraintdef(oid))
    FROM chosen JOIN pg_constraint ON conrelid = id WHERE contype = 'f'
    UNION ALL SELECT format('DROP INDEX %%s', indexrelid::regclass), pg_get_indexdef(indexrelid)
    FROM chosen JOIN pg_index ON indrelid = id WHERE NOT indisunique AND NOT indisexclusion
    UNION ALL SELECT format('ALTER TABLE %%s DISABLE TRIGGER USER', id),
        format('ALTER TABLE %%s ENABLE TRIGGER USER', id) FROM chosen
"""
_SEQUENCES = """
    SELECT format('SELECT setval(%%L, max(%%I)) FROM %%I', sequence, attname, name)
    FROM unnest(%s::text[]) name JOIN pg_attribute ON attrelid = quote_ident(name)::regclass AND attidentity <> '',
        pg_get_serial_sequence(quote_ident(name), attname) sequence
"""


def query(statement: str, *parameters: Any) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters or None)
        return list(cursor.fetchall()) if cursor.description else []


def own_tables() -> dict[str, list[str]]:
    """Cortex's tables and their columns, from the catalogue, since the database may be older than the models."""
    prefixes = (*OTHER_PREFIXES, *(f"{app.label}_" for app in apps.get_app_configs() if app.models))
    return {name: columns for name, columns in query(_COLUMNS) if name.startswith(prefixes)}


def listed(names: Sequence[str]) -> str:
    return SQL(", ").join(map(Identifier, names)).as_string()


def prepare_transaction() -> None:
    """Whatever the server's defaults are, take all the time needed and write values in one spelling."""
    query(_SETTINGS)


def dump(name: str, columns: list[str], writer: Writer) -> Table:
    with connection.cursor() as cursor, connection.wrap_database_errors:
        with cursor.copy(_copy(name, columns, "TO STDOUT")) as rows:
            writer.add(table_member(name), rows)
        return Table(name=name, columns=columns, rows=cursor.rowcount)


def load(table: Table, source: IO[bytes]) -> int:
    with connection.cursor() as cursor, connection.wrap_database_errors:
        with cursor.copy(_copy(table.name, table.columns, "FROM STDIN")) as rows:
            for block in blocks_of(source):
                rows.write(block)
        return int(cursor.rowcount)


@contextmanager
def bulk_loading(names: list[str]) -> Iterator[None]:
    """Empty the tables. Keys are checked and indexes built once, at the end, and no trigger sees old rows as new."""
    checks = query(_CHECKS, names)
    for remove, _ in checks:
        query(remove)
    query(f"TRUNCATE {listed(names)}")  # A migration may have put rows there.
    yield
    for _, restore in reversed(checks):
        query(restore)
    for (advance,) in query(_SEQUENCES, names):
        query(advance)


def _copy(name: str, columns: list[str], direction: str) -> Composed:
    return SQL("COPY {} ({}) {}").format(Identifier(name), SQL(", ").join(map(Identifier, columns)), SQL(direction))
