"""The one way to hold a table in memory: a frozen dataclass with an array for each column.

    @dataclass(frozen=True)
    class Orders(Columns):
        row: Ints
        quantity: Floats

    orders.where(orders.quantity > 0)

A column may have more dimensions, or be a `Columns` itself. Any other field holds for the whole table.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import Any, ClassVar, Self, cast, get_args, get_type_hints

import numpy as np

from common.methods.arrays import Bools, Ints, pack, unpack


@dataclass(frozen=True)
class Columns:
    #: Arrays that hold for the whole table, such as a time axis.
    SHARED: ClassVar[tuple[str, ...]] = ()

    def _columns(self) -> dict[str, Any]:
        kinds, own = (np.ndarray, Columns), cast(Any, type(self))
        return {name: column for name in _names(own) if isinstance(column := getattr(self, name), kinds)}

    def __len__(self) -> int:
        return len(next(iter(self._columns().values())))

    def where(self, chosen: Bools | Ints | slice) -> Self:
        """The rows that a mask, a list of places or a slice picks."""
        own = self._columns().items()
        return replace(self, **{name: c.where(chosen) if isinstance(c, Columns) else c[chosen] for name, c in own})

    def sorted_by(self, *keys: Any) -> Self:
        """By the first key, then the second, and so on. Rows that tie keep their order."""
        return self.where(np.lexsort(keys[::-1]))

    def records(self, *names: str) -> Iterator[tuple[Any, ...]]:
        """Some columns, row by row, as plain values."""
        return zip(*(getattr(self, name).tolist() for name in names), strict=True)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """One after another, with the columns of the first."""
        if not parts:
            return cls.of()
        columns = {name: [getattr(part, name) for part in parts] for name in parts[0]._columns()}
        return replace(parts[0], **{name: _end_to_end(pieces) for name, pieces in columns.items()})

    @classmethod
    def of(cls, **values: Any) -> Self:
        """Plain columns, each cast to its declared type. A single value fills its column; with none, it is empty."""
        size = next(
            (len(value) for value in values.values() if hasattr(value, "__len__") and not isinstance(value, str)), 0
        )
        types = cls._types()
        given = values or dict.fromkeys(types, 0)
        return cls(**{name: _filled(value, types[name], size) for name, value in given.items()})

    @classmethod
    def _types(cls) -> dict[str, Any]:
        if "_known_types" not in vars(cls):
            hints = get_type_hints(cls)
            known = {field.name: get_args(get_args(hints[field.name])[1])[0] for field in fields(cls)}
            cls._known_types = known  # type: ignore[attr-defined]
        return vars(cls)["_known_types"]

    def cells(self, size: int, *names: str) -> list[bytes]:
        """For each `row` below `size`, its rows of these columns as one database cell, sorted by the first."""
        row: Ints = self.row  # type: ignore[attr-defined]
        order = np.argsort(row * 2**20 + np.clip(getattr(self, names[0]), -(2**18), 2**18), kind="stable")
        data = pack(np.column_stack([getattr(self, name) for name in names])[order])
        ends = (np.searchsorted(row[order], np.arange(size + 1)) * 8 * len(names)).tolist()
        return [data[ends[at] : ends[at + 1]] for at in range(size)]

    @classmethod
    def from_cells(cls, rows: Any, cells: Sequence[bytes], *names: str) -> Self:
        """What `cells` stored, with each cell's place in `rows` as its `row`."""
        table = unpack(b"".join(cells)).reshape(-1, len(names))
        lengths = np.array([len(cell) // (8 * len(names)) for cell in cells], np.int64)
        return cls.of(row=np.repeat(np.asarray(rows, np.int64), lengths), **dict(zip(names, table.T, strict=True)))


@cache
def _names(kind: Any) -> list[str]:
    return [field.name for field in fields(kind) if field.name not in kind.SHARED]


def _filled(value: Any, kind: Any, size: int) -> Any:
    column = np.asarray(value, dtype=kind)
    return column if column.ndim else np.full(size, column, kind)


def _end_to_end(pieces: list[Any]) -> Any:
    return pieces[0].joined(pieces) if isinstance(pieces[0], Columns) else np.concatenate(pieces)
