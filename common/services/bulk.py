"""Writing many rows without building a model instance for each."""

import json
from collections.abc import Iterable, Sequence
from itertools import chain, groupby
from typing import Any

from django.db import connection, connections, models
from django.utils import timezone

from common.methods.batches import batches
from common.selectors.bulk import listed

SQLITE_VARIABLES = 999


def column_names(model: type[models.Model], fields: Sequence[str]) -> list[str]:
    by_name = {name: f.column for f in model._meta.concrete_fields for name in (f.name, f.attname)}
    return [connection.ops.quote_name(str(by_name[name])) for name in fields]


def insert_rows(
    model: type[models.Model], fields: Sequence[str], rows: Iterable[Sequence[Any]], using: str = "default"
) -> None:
    """Insert plain values (numbers, text, dates, bytes; JSON as text). No defaults are applied."""
    insert_into(connections[using].ops.quote_name(model._meta.db_table), column_names(model, fields), rows, using)


def insert_into(table: str, fields: Sequence[str], rows: Iterable[Sequence[Any]], using: str = "default") -> None:
    """The table and its columns are given as SQL."""
    connection, columns = connections[using], ", ".join(fields)
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            # Rows are drawn before each COPY opens: a query made while it is open would wait for ever.
            for batch in batches(rows, 20_000):
                with connection.wrap_database_errors, cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
                    for row in batch:
                        copy.write_row(row)
        else:
            # Many rows to a statement: starting one costs SQLite as much as storing a few rows.
            marks, size = f"({', '.join(['%s'] * len(fields))})", max(SQLITE_VARIABLES // len(fields), 1)
            for batch in batches(rows, 50 * size):
                statements = [list(chain.from_iterable(batch[at : at + size])) for at in range(0, len(batch), size)]
                for length, alike in groupby(statements, len):
                    values = ", ".join([marks] * (length // len(fields)))
                    cursor.executemany(f"INSERT INTO {table} ({columns}) VALUES {values}", list(alike))


def _prepared(field: "models.Field[Any, Any]", objects: Sequence[models.Model]) -> list[Any]:
    """A field's values as the driver takes them. Django's conversions are slow, so each runs once for a value."""
    database = connections["default"]
    values = [vars(record)[field.attname] for record in objects]
    if isinstance(field, models.JSONField):
        return [None if value is None and field.null else json.dumps(value, cls=field.encoder) for value in values]
    if set(map(type, values)) <= {int, str, bool, float, type(None)}:
        return values
    known = {value: field.get_db_prep_save(value, database) for value in set(values)}
    return [known[value] for value in values]


def object_rows(objects: Sequence[models.Model], fields: Sequence[str]) -> list[tuple[Any, ...]]:
    """Records as `insert_rows` takes them."""
    if not objects:
        return []
    by_name = {name: f for f in objects[0]._meta.concrete_fields for name in (f.name, f.attname)}
    return list(zip(*(_prepared(by_name[name], objects) for name in fields), strict=True))


def insert_objects(objects: Sequence[models.Model]) -> None:
    """As `bulk_create`, and several times faster. Call it in a transaction; `auto_now` fields are not filled."""
    if not objects:
        return
    model, key = type(objects[0]), objects[0]._meta.pk
    for record in objects:
        if record._state.fields_cache:
            # It may point at a record that has been given its id since.
            record._prepare_related_fields_for_save("insert_objects")  # type: ignore[attr-defined]
    if isinstance(key, models.AutoField):
        for record, pk in zip(objects, _new_ids(model, len(objects)), strict=True):
            vars(record)[key.attname], record._state.adding, record._state.db = pk, False, "default"
    fields = [field.attname for field in model._meta.concrete_fields]
    insert_rows(model, fields, object_rows(objects, fields))


def _new_ids(model: type[models.Model], count: int) -> Sequence[int]:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            query = "SELECT nextval(s) FROM CAST(pg_get_serial_sequence(%s, %s) AS regclass) s, generate_series(1, %s)"
            cursor.execute(query, [table, model._meta.pk.column, count])
            return [pk for (pk,) in cursor.fetchall()]
        # The transaction holds SQLite's one write lock, so no one else can take these.
        cursor.execute("SELECT coalesce(max(seq), 0) + 1 FROM sqlite_sequence WHERE name = %s", [table])
        first = cursor.fetchone()[0]
    return range(first, first + count)


def insert_copies(
    model: type[models.Model], source: type[models.Model], ids: Iterable[int], copied: dict[str, str], **given: Any
) -> None:
    """For each of `source`'s `ids`, add a row to `model` unless that breaks a unique key.

    `copied` maps its fields to the source's. The others have the `given` value, or their default.
    """
    blank = model(**given)
    rest = [f for f in model._meta.concrete_fields if f.attname not in copied and not f.primary_key]
    values = [f.get_db_prep_save(getattr(blank, f.attname), connection) for f in rest]
    marks = [f"CAST(%s AS {f.cast_db_type(connection)})" if connection.vendor == "postgresql" else "%s" for f in rest]
    into, table = (connection.ops.quote_name(m._meta.db_table) for m in (model, source))
    columns = ", ".join(column_names(model, [*copied, *(f.attname for f in rest)]))
    chosen = ", ".join([*column_names(source, list(copied.values())), *marks])
    with connection.cursor() as cursor:
        for batch in batches(ids, 20_000):
            query = f"SELECT {chosen} FROM {table} WHERE {_among(source, batch)} ORDER BY 1"
            cursor.execute(f"INSERT INTO {into} ({columns}) {query} ON CONFLICT DO NOTHING", values)


def history_record(model: Any, ids: Iterable[int], user: models.Model | None, reason: str, *, update: bool) -> None:
    """Add records, as they now stand, to their change history."""
    history = model.history.model
    entry = {"history_date": timezone.now(), "history_type": "~" if update else "+", "history_user": user}
    tracked = {field.attname: field.attname for field in history.tracked_fields}
    insert_copies(history, model, ids, tracked, history_change_reason=reason, **entry)


def _among(model: type[models.Model], ids: Iterable[int]) -> str:
    return f"{connection.ops.quote_name(str(model._meta.pk.column))} IN ({listed(ids).sql})"


def update_objects(objects: Sequence[models.Model], fields: Sequence[str]) -> None:
    """Save `fields` of many instances. Unlike `bulk_update`, the cost grows only with their number."""
    if not objects or not fields:
        return
    meta, quote = objects[0]._meta, connection.ops.quote_name
    chosen = [f for f in meta.concrete_fields if f.name in fields or f.attname in fields]
    assignments = ", ".join(f"{quote(str(f.column))} = %s" for f in chosen)
    rows = object_rows(objects, [f.attname for f in [*chosen, meta.pk]])
    with connection.cursor() as cursor:
        cursor.executemany(
            f"UPDATE {quote(meta.db_table)} SET {assignments} WHERE {quote(str(meta.pk.column))} = %s", rows
        )


def delete_all(model: type[models.Model]) -> None:
    """Empty a table that nothing refers to."""
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")


def delete_rows(model: type[models.Model], ids: Iterable[int]) -> None:
    """Delete rows that nothing refers to."""
    table = connection.ops.quote_name(model._meta.db_table)
    with connection.cursor() as cursor:
        for batch in batches(ids, 20_000):
            cursor.execute(f"DELETE FROM {table} WHERE {_among(model, batch)}")


def analyse(model: type[models.Model], added: int) -> None:
    """After many new rows, PostgreSQL would plan its next queries for a table that is still small."""
    if connection.vendor == "postgresql" and added > 1000:
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE {connection.ops.quote_name(model._meta.db_table)}")


def delete_where(model: type[models.Model], chosen: models.Q) -> None:
    """Delete rows that nothing refers to. An empty `chosen` is all of them."""
    if chosen:
        model._base_manager.filter(chosen).delete()
    else:
        delete_all(model)
