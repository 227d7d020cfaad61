"""Reading and writing many rows without building a model instance for each."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db import connection, connections, models

T = TypeVar("T")


def batches(values: Iterable[T], size: int = 5000) -> Iterator[list[T]]:
    source = iter(values)
    while batch := list(islice(source, size)):
        yield batch


def _columns(model: type[models.Model], fields: Sequence[str]) -> list[str]:
    by_name = {name: f.column for f in model._meta.concrete_fields for name in (f.name, f.attname)}
    return [connection.ops.quote_name(str(by_name[name])) for name in fields]


def insert_rows(
    model: type[models.Model], fields: Sequence[str], rows: Iterable[Sequence[Any]], using: str = "default"
) -> None:
    """Insert plain values (numbers, text, dates, bytes; JSON as text). No defaults are applied."""
    connection = connections[using]
    table = connection.ops.quote_name(model._meta.db_table)
    columns = ", ".join(_columns(model, fields))
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            marks = ", ".join(["%s"] * len(fields))
            for batch in batches(rows, 50_000):
                cursor.executemany(f"INSERT INTO {table} ({columns}) VALUES ({marks})", batch)


def update_objects(objects: Sequence[models.Model], fields: Sequence[str]) -> None:
    """Save `fields` of many instances. Unlike `bulk_update`, the cost grows only with their number."""
    if not objects or not fields:
        return
    meta, quote = objects[0]._meta, connection.ops.quote_name
    chosen = [f for f in meta.concrete_fields if f.name in fields or f.attname in fields]
    assignments = ", ".join(f"{quote(str(f.column))} = %s" for f in chosen)
    rows = [[*(f.get_db_prep_save(getattr(o, f.attname), connection) for f in chosen), o.pk] for o in objects]
    with connection.cursor() as cursor:
        cursor.executemany(
            f"UPDATE {quote(meta.db_table)} SET {assignments} WHERE {quote(str(meta.pk.column))} = %s", rows
        )


def delete_all(model: type[models.Model]) -> None:
    """Empty a table that nothing refers to."""
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")


def raw_rows(query: models.QuerySet[Any, Any]) -> list[tuple[Any, ...]]:
    """The rows of a `values_list` without Django's conversions: decimals may come as floats."""
    try:
        sql, params = query.query.get_compiler(connection=connection).as_sql()
    except EmptyResultSet:
        return []
    with connection.cursor() as cursor:
        cursor.execute(sql, params)
        return cursor.fetchall()


def raw_columns(query: models.QuerySet[Any, Any], *fields: Any) -> list[tuple[Any, ...]]:
    """One tuple for each of `fields`. `np.array(column, dtype=float)` turns an empty value into NaN."""
    rows = raw_rows(query.values_list(*fields))
    return list(zip(*rows, strict=True)) if rows else [() for _ in fields]
