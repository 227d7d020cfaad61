"""A file's subgroups before they are stored: which each of them is, and which readings are too odd to believe."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from django.utils import timezone

from quality.methods.readings import robust_process
from quality.methods.shewhart import Process
from quality.models import Characteristic, Subgroup

#: Readings this close together are one subgroup's, even across midnight.
ONE_SITTING = timedelta(hours=2)


@dataclass(eq=False, slots=True)
class Incoming:
    """A subgroup as a file gives it. `cells` has what its rows say of it as a whole."""

    row: int
    label: str
    readings: list[float] = field(default_factory=list)
    #: The row of each reading, and those of them that are marked as right.
    rows: list[int] = field(default_factory=list)
    confirmed: frozenset[int] = frozenset()
    cells: dict[str, Any] = field(default_factory=dict)
    #: All of the file's subgroups that have this number.
    namesakes: list["Incoming"] = field(default_factory=list)

    @property
    def moment(self) -> datetime | None:
        return self.cells.get("taken_at")


def same_occasion(one: datetime | None, other: datetime | None) -> bool:
    return (
        not (one and other) or abs(one - other) <= ONE_SITTING or timezone.localdate(one) == timezone.localdate(other)
    )


def tell_days_apart(incoming: Sequence[Incoming], stored: Mapping[str, Subgroup]) -> int:
    """Where a number belongs to another day's subgroup, add the day to it. Returns how many such subgroups are new.

    The same several readings under the same number are the same subgroup, whose date is being put right.
    """
    taken: set[str] = set()
    new = 0
    for entry in incoming:
        old = stored.get(entry.label)
        if entry.moment and (old or entry.label in taken):
            dated = f"{entry.label[:50]} of {timezone.localdate(entry.moment)}"
            redated = old and len(entry.readings) > 1 and old.readings == entry.readings and len(entry.namesakes) == 1
            is_old = old and (same_occasion(old.taken_at, entry.moment) or redated)
            if dated in stored or entry.label in taken or not is_old:
                entry.label, new = dated, new + (dated not in stored)
        taken.add(entry.label)
    return new


def process_in(characteristic: Characteristic, incoming: Sequence[Incoming]) -> Process | None:
    """What the file itself says is usual, whatever its slips."""
    values = np.array([x for entry in incoming for x in entry.readings], dtype=float)
    if characteristic.variable:
        return robust_process(values)
    usual = 1 if characteristic.chart == "c" else None
    sizes = np.array(
        [usual or entry.cells.get("size") or characteristic.subgroup_size or 1 for entry in incoming], float
    )
    if len(values) != len(sizes) or not len(values):
        return None
    center = float(np.median(values / sizes))
    scatter = robust_process((values / sizes - center) * np.sqrt(sizes))
    return scatter and Process(center, max(scatter.sigma, math.sqrt(max(center, 1 / sizes.mean()))))
