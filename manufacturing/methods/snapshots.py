"""A run's plan by week, beside what it was planned from, and how two of them differ."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np

from common.methods.arrays import Floats, Ints, locate


class Series(IntEnum):
    #: Planned and firm orders, by the week in which they are due.
    NEW = 0
    FIRM = 1
    OPEN = 2
    BOOKED = 3
    FORECAST = 4
    PARENTS = 5
    OTHER = 6


@dataclass(frozen=True)
class Snapshot:
    #: Item-location ids, in order.
    ids: Ints
    free: Floats
    safety_stock: Floats
    #: (series, rows, weeks). The first week holds all that is past due.
    weekly: Any

    def packed(self) -> bytes:
        out = io.BytesIO()
        np.savez(out, **vars(self) | {"weekly": self.weekly.astype(np.float32, copy=False)})
        return out.getvalue()

    @classmethod
    def unpacked(cls, stored: bytes) -> "Snapshot":
        with np.load(io.BytesIO(stored)) as arrays:
            return cls(**arrays)

    @classmethod
    def joined(cls, parts: Sequence["Snapshot"]) -> "Snapshot":
        """In order of id."""
        ids = np.concatenate([part.ids for part in parts])
        if len(parts) == 1 and (np.diff(ids) > 0).all():
            return parts[0]
        order = np.argsort(ids)
        return cls(
            ids[order],
            np.concatenate([part.free for part in parts])[order],
            np.concatenate([part.safety_stock for part in parts])[order],
            np.concatenate([part.weekly for part in parts], axis=1)[:, order],
        )

    def of(self, ids: Ints) -> "Snapshot":
        """With these rows; all zero for one that it lacks."""
        at = locate(ids, self.ids)
        weekly = np.pad(self.weekly, ((0, 0), (0, 1), (0, 0)))
        return Snapshot(ids, np.append(self.free, 0)[at], np.append(self.safety_stock, 0)[at], weekly[:, at])

    def from_week(self, first: int, weeks: int) -> "Snapshot":
        """As it would be seen so many weeks later, when the weeks between are past due."""
        weekly = self.weekly[:, :, first : first + weeks].astype(float)
        weekly[:, :, 0] += self.weekly[:, :, :first].sum(axis=2)
        return replace(self, weekly=weekly)


def side_by_side(before: Snapshot, after: Snapshot, weeks_on: int) -> tuple[Snapshot, Snapshot]:
    """The later one's rows, in the weeks that both cover. It was made `weeks_on` Mondays after the other."""
    weeks = after.weekly.shape[2] - abs(weeks_on)
    return before.of(after.ids).from_week(max(weeks_on, 0), weeks), after.from_week(max(-weeks_on, 0), weeks)
