"""Queries whose SQL is worked out once in a process. Their rows are read afresh every time.

Django takes several times longer to turn a small query into SQL than the database takes to answer it, and a page that
plans an item asks some fifty.

    prepared(lambda ids, day: Lot.objects.filter(item__in=ids, expires_on__lt=day), listed(items), today)

The function is called once, with a blank for each value. So it may only hand a value to a lookup, and whatever can
differ between calls must be one of its arguments. None, a class and a function are passed as they are, and each makes
a statement of its own.
"""

from collections.abc import Callable, Hashable, Iterator
from copy import copy
from dataclasses import dataclass, fields
from functools import cache
from types import FunctionType
from typing import Any, Generic, TypeVar

import numpy as np
from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import QuerySet
from django.db.models.expressions import RawSQL

from common.methods.arrays import Floats
from common.selectors.bulk import Table

Row = TypeVar("Row")


@dataclass(frozen=True)
class Statement(Generic[Row]):
    """Iterating runs it, and gives what its queryset would."""

    query: QuerySet[Any, Row]
    compiler: Any
    sql: str
    params: tuple[Any, ...]

    @classmethod
    def of(cls, query: QuerySet[Any, Row]) -> "Statement[Row]":
        compiler = query.query.get_compiler(DEFAULT_DB_ALIAS)
        sql, params = compiler.as_sql()
        return cls(query, compiler, sql, tuple(params))

    def __iter__(self) -> Iterator[Row]:
        if not (rows := self._fetch(as_floats=False)):
            return iter(())
        # The queryset makes its records from these rows. Threads share a statement, so each run has its own copies.
        query, compiler = self.query.all(), copy(self.compiler)
        compiler.connection, compiler.execute_sql = connections[DEFAULT_DB_ALIAS], lambda *_, **__: [rows]
        vars(query.query)["get_compiler"] = lambda *_, **__: compiler
        return iter(query)

    def first(self) -> Row | None:
        return next(iter(self), None)

    def raw_rows(self) -> list[tuple[Any, ...]]:
        """Without Django's conversions, and with decimals as floats."""
        return self._fetch(as_floats=True)

    def _fetch(self, *, as_floats: bool) -> list[tuple[Any, ...]]:
        connection = connections[DEFAULT_DB_ALIAS]
        with connection.cursor() as cursor:
            if as_floats and connection.vendor == "postgresql":
                # Making a decimal, and of that a float, takes longer than all the rest of reading it.
                cursor.adapters.register_loader("numeric", _float_loader())
            cursor.execute(self.sql, self.params)
            rows, width = cursor.fetchall(), self.compiler.col_count
        # DISTINCT also selects what is only sorted by.
        return [row[:width] for row in rows] if self.compiler.has_extra_select else rows

    def raw_columns(self) -> list[tuple[Any, ...]]:
        rows = self.raw_rows()
        return list(zip(*rows, strict=True)) if rows else [()] * self.compiler.col_count

    def numbers(self) -> Floats:
        """(columns, rows) of a query that gives nothing but numbers, in no certain order. An empty value is NaN.

        PostgreSQL packs each column, which is quicker to read than rows.
        """
        connection, names = connections[DEFAULT_DB_ALIAS], [f"c{at}" for at in range(self.compiler.col_count)]
        if connection.vendor != "postgresql":
            return np.array(self.raw_rows(), float).reshape(-1, len(names)).T
        packed = ", ".join(f"string_agg(float8send(COALESCE({name}::float8, 'NaN')), '')" for name in names)
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {packed} FROM ({self.sql}) AS found ({', '.join(names)})", self.params)
            return np.array([np.frombuffer(column or b"", ">f8") for column in cursor.fetchone()], float)

    def table(self, kind: type[Table]) -> Table:
        """For a query that `columns_of` made."""
        return kind.of(**dict(zip((field.name for field in fields(kind)), self.raw_columns(), strict=True)))


@dataclass(frozen=True)
class _Blank:
    at: int


@cache
def _float_loader() -> Any:
    from psycopg import adapters, pq

    return adapters.get_loader(adapters.types["float8"].oid, pq.Format.TEXT)


_statements: dict[Hashable, Statement[Any]] = {}


def _shape(value: Any) -> Hashable:
    if isinstance(value, FunctionType):
        if value.__closure__ or value.__defaults__:
            raise TypeError(f"{value.__qualname__} would keep the values of its first call. Pass them as arguments.")
        return value.__module__, value.__code__
    if value is None or isinstance(value, type):
        return value
    return "ids" if isinstance(value, RawSQL) else "value"


def _blank(at: int, value: Any, shape: Hashable) -> Any:
    return RawSQL(f"<ids {at}>", []) if shape == "ids" else RawSQL("%s", [_Blank(at)]) if shape == "value" else value


def prepared(build: Callable[..., QuerySet[Any, Row]], *values: Any) -> Statement[Row]:
    """`build(*values)`. A value is a number, a text, a date, or ids from `listed`."""
    shapes, operations = tuple(map(_shape, values)), connections[DEFAULT_DB_ALIAS].ops
    if (key := (_shape(build), shapes, settings.TIME_ZONE)) not in _statements:
        _statements[key] = Statement.of(build(*map(_blank, range(len(values)), values, shapes)))
    known = _statements[key]
    sql = known.sql
    for at, shape in enumerate(shapes):
        if shape == "ids":
            sql = sql.replace(f"<ids {at}>", values[at].sql)
    params = (operations.adapt_unknown_value(values[p.at]) if isinstance(p, _Blank) else p for p in known.params)
    return Statement(known.query, known.compiler, sql, tuple(params))
