"""A chart's points, apart by machine, operator, lot or work order."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from quality.models import Characteristic
from quality.selectors.points import Point, latest_points

SPLIT_SUBGROUPS = 200


@dataclass(frozen=True)
class Stream:
    name: str
    points: list[Point]
    #: Of the readings, or the defectives or defects for each unit.
    mean: float
    deviation: float | None
    outside: int
    signals: int


def streams(characteristic: Characteristic, by: str) -> list[Stream]:
    """Of the latest subgroups that are not excluded, in the order in which each stream first appears."""
    groups = defaultdict(list)
    for point in latest_points(characteristic, SPLIT_SUBGROUPS):
        if not point.excluded:
            groups[getattr(point, by).upper()].append(point)
    found = []
    for points in groups.values():
        readings = np.array([x for point in points for x in point.readings], dtype=float)
        found.append(
            Stream(
                name=getattr(points[0], by),
                points=points,
                mean=float(readings.sum() / sum(point.size for point in points)),
                deviation=float(readings.std(ddof=1)) if characteristic.variable and len(readings) > 1 else None,
                outside=sum(len(point.outside) for point in points),
                signals=sum(bool(point.signals) for point in points),
            )
        )
    return found
