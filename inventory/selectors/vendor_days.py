"""The days on which vendors take orders."""

from collections import defaultdict
from datetime import date, timedelta

import numpy as np

from common.methods.arrays import Bools
from common.selectors.prepared import prepared
from inventory.models import Vendor, VendorClosure

#: No closure is looked through for longer than this.
LONGEST_WAIT = 730


class VendorDays:
    """Of the vendors that have order days, or a closure that is not over by `as_of`. Any other is always open."""

    def __init__(self, as_of: date) -> None:
        self.as_of = as_of
        weekdays = prepared(lambda: Vendor.objects.exclude(order_days="").values_list("pk", "order_days"))
        self.weekdays: dict[int, str] = dict(weekdays)
        self.closures: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for vendor, *days in prepared(
            lambda day: VendorClosure.objects.filter(last_day__gte=day).values_list("vendor", "first_day", "last_day"),
            as_of,
        ):
            self.closures[vendor].append(((days[0] - as_of).days, (days[1] - as_of).days))
        self.vendors = {*self.weekdays, *self.closures}
        self._waits: dict[int | None, int] = {}

    def takes(self, vendor: int, first: int, count: int) -> Bools:
        """For `count` days from day `first`, where day 0 is `as_of`."""
        days = np.arange(first, first + count)
        taken = np.isin((self.as_of.weekday() + days) % 7 + 1, list(map(int, self.weekdays.get(vendor, "1234567"))))
        for start, end in self.closures.get(vendor, ()):
            taken &= (days < start) | (days > end)
        return taken

    def wait(self, vendor: int | None) -> int:
        """Days until it next takes an order."""
        if vendor in self.vendors and vendor not in self._waits:
            self._waits[vendor] = int(np.append(self.takes(vendor, 0, LONGEST_WAIT), True).argmax())
        return self._waits.get(vendor, 0)

    def arrival(self, vendor: int | None, lead_days: int) -> date:
        return self.as_of + timedelta(self.wait(vendor) + lead_days)

    def shortest_gap(self, vendor: int) -> int:
        """Between two of its order days."""
        days = sorted(set(map(int, self.weekdays[vendor])))
        return int(np.diff([*days, days[0] + 7]).min())
