import io
import pickle
from dataclasses import dataclass
from datetime import date

import numpy as np
import pytest

from common.methods.arrays import Floats, Ints, Texts
from common.methods.columns import Columns
from common.methods.packing import from_bytes, to_bytes


@dataclass(frozen=True)
class Lines(Columns):
    row: Ints
    day: Ints
    quantity: Floats


@dataclass(frozen=True)
class Parcel(Columns):
    lines: Lines
    name: Texts
    raw: Texts
    as_of: date
    absent: Lines | None


LINES = Lines.of(row=[2, 0, 2], day=[9, 4, -3], quantity=1.5)


def test_columns_are_picked_sorted_joined_and_stored_together():
    both = Lines.joined([LINES.where(LINES.day > 0), Lines.of(), LINES.sorted_by(LINES.row, LINES.day)])
    assert list(both.records("row", "day")) == [(2, 9), (0, 4), (0, 4), (2, -3), (2, 9)]
    read = Lines.from_cells([7, 8, 9], LINES.cells(3, "day", "quantity"), "day", "quantity")
    assert list(read.records("row", "day", "quantity")) == [(7, 4, 1.5), (9, -3, 1.5), (9, 9, 1.5)]


def test_a_part_comes_back_as_it_went():
    names, raw = np.array(["Öl", "", "a\0"], object), np.array([b"\0\0", b"", b"x"], object)
    back = from_bytes(Parcel, to_bytes(Parcel(LINES, names, raw, date(2026, 1, 2), None)))
    assert list(back.records("name", "raw")) == [("Öl", b"\0\0"), ("", b""), ("a\0", b"x")]
    assert (back.as_of, back.absent, back.lines.day.tolist()) == (date(2026, 1, 2), None, [9, 4, -3])


def test_a_part_that_holds_a_pickle_is_not_opened():
    np.savez(inside := io.BytesIO(), **{"value.row": np.array([print], object)})
    for data in (pickle.dumps(LINES), inside.getvalue()):
        with pytest.raises(ValueError, match="pickle"):
            from_bytes(Lines, data)
