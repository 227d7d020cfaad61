from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
from django.db.models import Q

from common.methods.arrays import Bools
from common.selectors.prepared import prepared
from inventory.methods.calendar import PAST_DAYS, Calendars, counted_on
from inventory.models import Holiday, Location
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.vendor_days import VendorDays


def _open(location: Location | None, first: date, count: int, closed: Sequence[date]) -> Bools:
    week = [str(day) in (location.working_days if location else "12345") for day in range(1, 8)]
    return np.is_busday(np.datetime64(first) + np.arange(count), week, np.array(closed, "datetime64[D]"))


def open_days(location: Location | None, first: date, count: int) -> Bools:
    closed = Holiday.objects.filter(Q(location=None) | Q(location=location)).values_list("date", flat=True)
    return _open(location, first, count, list(closed))


class WorkingDays:
    """For a page that asks about many days."""

    def __init__(self) -> None:
        self._holidays = list(Holiday.objects.values_list("location", "date"))

    def first_from(self, location: Location, day: date) -> date:
        closed = [one for place, one in self._holidays if place in (None, location.pk)]
        return day + timedelta(int(_open(location, day, 60, closed).argmax()))


def calendars_load(catalogue: Catalogue, places: dict[int, Location], as_of: date, days: int) -> Calendars:
    ids, line = np.unique(catalogue.location_id, return_inverse=True)
    holidays, count = list(prepared(lambda: Holiday.objects.values_list("location", "date"))), PAST_DAYS + 2 * days
    is_open = [
        _open(places[pk], as_of - timedelta(PAST_DAYS), count, [day for place, day in holidays if place in (None, pk)])
        for pk in ids.tolist()
    ]
    vendors, ordering, vendor_line = VendorDays(as_of), line.copy(), np.full(len(line), -1)
    for vendor in sorted(vendors.vendors & set(catalogue.vendor_id.tolist())):
        theirs, takes = catalogue.vendor_id == vendor, vendors.takes(vendor, -PAST_DAYS, count)
        vendor_line[theirs] = len(is_open)
        is_open.append(takes)
        for own in np.unique(line[theirs]).tolist():
            ordering[theirs & (line == own)] = len(is_open)
            working = takes if vendor in vendors.weekdays else is_open[own]
            is_open.append(counted_on(working, vendors.closures.get(vendor, [])))
    return Calendars(line, np.array(is_open, bool).reshape(-1, count), ordering, vendor_line)
