"""Down time and overtime, as they bear on a work centre's weekly hours."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta

import numpy as np

from common.methods.arrays import Floats, ratio
from common.methods.days import monday
from common.selectors.bulk import listed
from common.selectors.prepared import prepared
from inventory.models import WorkCenter
from manufacturing.methods.finite.clock import HOUR, Span
from manufacturing.models import HoursChange
from manufacturing.selectors.machines import Machines, instant, start_of


def _hours_between(spans: Sequence[Span], edges: Floats) -> Floats:
    start, end = np.array(spans, float).reshape(-1, 2).T
    return np.diff((np.clip(edges[:, None], start, end) - start).sum(axis=1)) / HOUR


def with_changed_hours(centres: Collection[WorkCenter], usual: list[Floats], as_of: date, weeks: int) -> list[Floats]:
    """Each centre's `usual` hours by week from `as_of` on, scaled by how much more or less its machines are open."""
    found = prepared(
        lambda ids, start: HoursChange.objects.filter(work_center__in=ids, end__gt=start).values_list("work_center"),
        listed(centre.pk for centre in centres),
        start_of(as_of),
    )
    if not (changed := {pk for (pk,) in found.raw_rows()}):
        return usual
    machines, hours = Machines(start_of(as_of)), list(usual)
    days = [as_of, *(monday(as_of) + timedelta(7 * week) for week in range(1, weeks + 1))]
    edges = np.array([instant(start_of(day)) - machines.origin for day in days], float)
    for at, centre in enumerate(centres):
        if centre.pk in changed and (own := [machines.stations[on] for on in machines.of_centre[centre.pk]]):
            now = np.sum([one.speed * _hours_between(one.spans, edges) for one in own], axis=0)
            before = np.sum([one.speed * _hours_between(one.usual, edges) for one in own], axis=0)
            hours[at] = np.where(before > 0, usual[at] * ratio(now, before), usual[at] + now)
    return hours
