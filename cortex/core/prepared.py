"""Querysets that are compiled once, for the reads that every request makes.

Building a large queryset, compiling it and planning it take many times longer than running it. `@prepared` keeps the
SQL, and PostgreSQL keeps the plan. Rows are never kept, so nothing that it returns can be stale.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

import psycopg
from django.conf import settings
from django.core.exceptions import EmptyResultSet
from django.db import DEFAULT_DB_ALIAS, connection, models
from django.db.models.query import FlatValuesListIterable, ModelIterable, get_related_populators  # type: ignore[attr-defined]
from django.utils import timezone
from psycopg.sql import Literal

P = ParamSpec("P")
RowT = TypeVar("RowT")

MAX_KEPT = 512

# Django's own is written in Python, to set the zone. Ours is always UTC, which its sessions use anyway.
_COMPILED_TIMES: Any = psycopg.adapters.get_loader(psycopg.postgres.types["timestamptz"].oid, psycopg.pq.Format.TEXT)

_FIELDS: dict[type, Any] = {
    str: models.TextField,
    list: models.TextField,
    int: models.BigIntegerField,
    date: models.DateField,
    datetime: models.DateTimeField,
}


def prepared(build: Callable[P, models.QuerySet[Any, RowT]]) -> Callable[P, list[RowT]]:
    """Turn a function that builds a queryset into one that returns its rows: models, or those of `values_list`.

    Positional arguments shape the query, and each set of them is compiled once. Keyword arguments are its values.
    `build` gets placeholders for those, to use in lookups; a list of strings goes with `__in`.
    """

    @wraps(build)
    def rows(*shape: P.args, **values: P.kwargs) -> list[RowT]:
        if [] in values.values():
            return []
        kinds: Any = tuple((name, str if isinstance(value, str) else type(value)) for name, value in values.items())
        return _compile(build, shape, kinds).run(values)

    return rows


def execute(sql: str, values: Mapping[str, Any]) -> list[tuple[Any, ...]]:
    """Run SQL whose plan is worth keeping. Django's own cursors put the values into the text, so theirs never is."""
    connection.close_if_health_check_failed()
    connection.ensure_connection()
    with connection.wrap_database_errors:
        # Django's query log can't read a statement that was prepared.
        binding = (psycopg.ClientCursor if connection.queries_logged else psycopg.Cursor)(connection.connection)
        binding.adapters.register_loader("timestamptz", _COMPILED_TIMES)
        with _preparing(), connection._prepare_cursor(binding) as cursor:  # type: ignore[attr-defined]
            cursor.execute(sql, values)
            return binding.fetchall() if binding.rownumber is not None else []


@contextmanager
def _preparing() -> Iterator[None]:
    """While this is on, psycopg keeps the text of the last 100 queries. Django's hold their values, even a file's."""
    driver = connection.connection
    driver.prepare_threshold = 1 if settings.PREPARE_STATEMENTS else None
    try:
        yield
    finally:
        driver.prepare_threshold = None


class Clock(models.Expression):
    """The time when the query runs. In a prepared query, `timezone.now()` would be the time when it was compiled."""

    output_field = models.DateTimeField()

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        now = timezone.now()
        return "%s::timestamptz", [_ClockReading.combine(now.date(), now.timetz())]


class _ClockReading(datetime):
    pass


class _Placeholder(models.Expression):
    def __init__(self, name: str, kind: type) -> None:
        super().__init__(_FIELDS[kind]())
        self.name, self.kind = name, kind

    def __str__(self) -> str:
        raise TypeError(f"The placeholder {self.name} was taken for a value, and the query would match nothing.")

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        value = f"%s::{self.output_field.db_type(connection)}"
        # If it could see that a list is short, the planner would think a new plan worth making every time.
        return f"(SELECT unnest((SELECT {value}[])))" if self.kind is list else value, [self]


@lru_cache(MAX_KEPT)
def _compile(build: Callable[..., Any], shape: Hashable, kinds: Sequence[tuple[str, type]]) -> "_Statement":
    return _Statement(build(*shape, **{name: _Placeholder(name, kind) for name, kind in kinds}))  # type: ignore[misc]


class _Statement:
    """What Django works out anew for every evaluation of a queryset."""

    def __init__(self, rows: Any) -> None:
        compiler = rows.query.get_compiler(DEFAULT_DB_ALIAS)
        try:
            sql, params = compiler.as_sql()
        except EmptyResultSet:
            self.sql = ""
            return
        self.sql = sql.replace("%%", "%%%%") % tuple(map(_as_text, params))
        self.converters = compiler.get_converters([column for column, _, _ in compiler.select])
        self.finish: Callable[[Sequence[Any]], Any] = tuple
        if rows._iterable_class is ModelIterable:
            self.finish = _model_maker(compiler)
        elif rows._iterable_class is FlatValuesListIterable:
            self.finish = lambda row: row[0]

    def run(self, values: Mapping[str, Any]) -> list[Any]:
        found = execute(self.sql, {**values, "clock": timezone.now()}) if self.sql else []
        return [self.finish(self._converted(row)) for row in found]

    def _converted(self, row: Sequence[Any]) -> Sequence[Any]:
        converted = list(row)
        for position, (functions, column) in self.converters.items():
            for convert in functions:
                converted[position] = convert(converted[position], column, connection)
        return converted


def _as_text(param: Any) -> str:
    """Constants go into the SQL, where the planner can match them to statistics and partial indexes."""
    if isinstance(param, _Placeholder):
        return f"%({param.name})s"
    if isinstance(param, _ClockReading):
        return "%(clock)s"
    if isinstance(param, datetime):
        raise TypeError("A prepared query would keep this time for ever. Use Clock(), or pass it by keyword.")
    return Literal(param).as_string(connection.connection).replace("%", "%%")


def _model_maker(compiler: Any) -> Callable[[Sequence[Any]], models.Model]:
    model, positions = compiler.klass_info["model"], compiler.klass_info["select_fields"]
    own = slice(positions[0], positions[-1] + 1)
    names = [column.target.attname for column, _, _ in compiler.select[own]]
    related = get_related_populators(compiler.klass_info, compiler.select, DEFAULT_DB_ALIAS)
    annotations = compiler.annotation_col_map.items()

    def make(row: Sequence[Any]) -> models.Model:
        instance: models.Model = model.from_db(DEFAULT_DB_ALIAS, names, row[own])
        for populator in related:
            populator.populate(row, instance)
        for name, position in annotations:
            setattr(instance, name, row[position])
        return instance

    return make
