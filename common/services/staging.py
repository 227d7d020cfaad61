"""Rows that wait in temporary tables, so that the transaction which stores them has only to copy."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from django.db import Error, connection, models
from django.db.models.expressions import RawSQL

from common.selectors.bulk import listed
from common.services.bulk import column_names, insert_into


@dataclass(frozen=True, eq=False)
class Sheet:
    """Some fields of a model's rows. Each row belongs to the record that its field `owner` points at."""

    name: str
    model: type[models.Model]
    fields: Sequence[str]
    owner: str

    @property
    def table(self) -> str:
        return connection.ops.quote_name(self.model._meta.db_table)

    @property
    def staged(self) -> str:
        return f"staged_{self.name}"

    @property
    def columns(self) -> list[str]:
        return column_names(self.model, self.fields)

    @property
    def key(self) -> str:
        return column_names(self.model, [self.model._meta.pk.name])[0]

    @property
    def link(self) -> Any:
        return self.model._meta.get_field(self.owner)

    def owned(self, table: str) -> str:
        owners = self.link.related_model._meta
        return f"EXISTS (SELECT 1 FROM {owners.db_table} it WHERE it.{owners.pk.column} = {table}.{self.link.column})"

    @property
    def numbered(self) -> bool:
        """Its rows get their ids as they are stored."""
        return self.key not in self.columns


def _execute(sql: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(sql)


class Stage:
    """Filling it takes no lock, even on SQLite."""

    def __init__(self) -> None:
        self._sheets: set[Sheet] = set()

    def _open(self, sheet: Sheet) -> None:
        if sheet not in self._sheets:
            self._sheets.add(sheet)
            wanted = ", ".join(sheet.columns) + ", CAST(0 AS bigint) AS place" * sheet.numbered
            _execute(f"DROP TABLE IF EXISTS {sheet.staged}")
            _execute(f"CREATE TEMPORARY TABLE {sheet.staged} AS SELECT {wanted} FROM {sheet.table} LIMIT 0")

    def add(self, sheet: Sheet, rows: Sequence[Sequence[Any]], batch: int) -> None:
        """New ids follow `batch`, in whatever order the batches come."""
        if rows:
            self._open(sheet)
            if sheet.numbered:
                rows = [(*row, place) for place, row in enumerate(rows, batch << 32)]
            insert_into(sheet.staged, sheet.columns + ["place"] * sheet.numbered, rows)

    def _wanted(self, sheet: Sheet, but: Collection[int]) -> str:
        """Staged rows whose owner is not one of `but`, and still exists if a constraint asks for that."""
        tests = [f"{sheet.staged}.{sheet.link.column} NOT IN ({listed(but).sql})"] * bool(but)
        return " AND ".join(tests + [sheet.owned(sheet.staged)] * sheet.link.db_constraint) or "1 = 1"

    def ids(self, sheet: Sheet) -> RawSQL:
        """The primary keys of the staged rows, for an `__in` filter."""
        self._open(sheet)
        return RawSQL(f"SELECT {sheet.key} FROM {sheet.staged}", [])

    def keep_others(self, sheet: Sheet) -> None:
        """Add the stored rows whose primary key is not staged."""
        self._open(sheet)
        own, staged = (f"{table}.{sheet.key}" for table in (sheet.table, sheet.staged))
        _execute(
            f"INSERT INTO {sheet.staged} ({', '.join(sheet.columns)}) "
            f"SELECT {', '.join(f'{sheet.table}.{name}' for name in sheet.columns)} FROM {sheet.table} "
            f"LEFT JOIN {sheet.staged} ON {staged} = {own} WHERE {staged} IS NULL AND {sheet.owned(sheet.table)}"
        )

    def insert(self, sheet: Sheet, but: Collection[int] = ()) -> None:
        if sheet in self._sheets:
            columns, order = ", ".join(sheet.columns), " ORDER BY place" * sheet.numbered
            found = f"SELECT {columns} FROM {sheet.staged} WHERE {self._wanted(sheet, but)}{order}"
            _execute(f"INSERT INTO {sheet.table} ({columns}) {found}")

    def update(self, sheet: Sheet, but: Collection[int] = ()) -> None:
        """Only stored rows that differ are written."""
        if sheet in self._sheets:
            names = [name for name in sheet.columns if name != sheet.key]
            old, new = (", ".join(f"{table}.{name}" for name in names) for table in (sheet.table, sheet.staged))
            differs = "IS DISTINCT FROM" if connection.vendor == "postgresql" else "IS NOT"
            _execute(
                f"UPDATE {sheet.table} SET ({', '.join(names)}) = ({new}) FROM {sheet.staged} "
                f"WHERE {sheet.table}.{sheet.key} = {sheet.staged}.{sheet.key} "
                f"AND ({old}) {differs} ({new}) AND {self._wanted(sheet, but)}"
            )

    def settle(self) -> None:
        """Call it once all is added. PostgreSQL knows nothing of a temporary table until it is told to look."""
        for sheet in self._sheets if connection.vendor == "postgresql" else ():
            _execute(f"ANALYZE {sheet.staged} ({sheet.link.column})")

    def clear(self) -> None:
        for sheet in self._sheets:
            # They end with the connection, if that is what failed.
            with suppress(Error):
                _execute(f"DROP TABLE IF EXISTS {sheet.staged}")


@contextmanager
def staging() -> Iterator[Stage]:
    stage = Stage()
    try:
        yield stage
    finally:
        stage.clear()
