"""Reading many rows without building a model instance for each."""

from collections.abc import Iterable, Iterator
from dataclasses import fields
from typing import Any, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db import connection, models
from django.db.models.expressions import RawSQL

from common.methods.columns import Columns

Table = TypeVar("Table", bound=Columns)


def listed(ids: Iterable[int]) -> RawSQL:
    """Ids for an `__in` filter. Django takes longer to prepare thousands than the database takes to read them."""
    # Not NULL for none, with which `exclude` would leave no row.
    return RawSQL(", ".join(map(str, map(int, ids))) or "-1", [])


def raw_rows(query: models.QuerySet[Any, Any]) -> list[tuple[Any, ...]]:
    """The rows of a `values_list` without Django's conversions: decimals may come as floats."""
    try:
        sql, params = query.query.get_compiler(query.db).as_sql()
    except EmptyResultSet:
        return []
    with connection.cursor() as cursor:
        cursor.execute(sql, params)
        return cursor.fetchall()


def raw_columns(query: models.QuerySet[Any, Any], *wanted: Any) -> list[tuple[Any, ...]]:
    """One tuple for each field. `np.array(column, dtype=float)` turns an empty value into NaN."""
    rows = raw_rows(query.values_list(*wanted))
    return list(zip(*rows, strict=True)) if rows else [() for _ in wanted]


def raw_chunks(query: models.QuerySet[Any, Any], size: int = 100_000) -> Iterator[list[tuple[Any, ...]]]:
    """As `raw_rows`, without holding them all."""
    sql, params = query.query.get_compiler(connection=connection).as_sql()
    with connection.chunked_cursor() as cursor:
        cursor.execute(sql, params)
        while rows := cursor.fetchmany(size):
            yield rows


class Joined(models.Aggregate):
    """A group's values as one text, with commas between. Fetching that is far cheaper than fetching its rows."""

    template = "group_concat(%(expressions)s)"
    output_field = models.TextField()

    def as_postgresql(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        return self.as_sql(compiler, connection, template="string_agg(CAST(%(expressions)s AS text), ',')", **extra)


def columns_of(kind: type[Columns], query: models.QuerySet[Any, Any], **sources: Any) -> models.QuerySet[Any, Any]:
    """Each column is the field of that name, unless `sources` gives a path or an expression."""
    return query.values_list(*(sources.get(field.name, field.name) for field in fields(kind)))


def read_columns(kind: type[Table], query: models.QuerySet[Any, Any], **sources: Any) -> Table:
    """A query as named columns. `sources` are as for `columns_of`."""
    names = [field.name for field in fields(kind)]
    found = raw_columns(query, *(sources.get(name, name) for name in names))
    return kind.of(**dict(zip(names, found, strict=True)))
