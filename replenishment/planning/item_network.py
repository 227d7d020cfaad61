"""One item across its locations: dividing stock among them, and finding stock for an order."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np
from django.db.models import Sum

from common.methods.amounts import exact, figure
from common.methods.arrays import ratio
from common.methods.errors import Refused
from common.methods.months import add_months
from common.models import User
from common.selectors.access import allowed_locations
from inventory.models import Demand, ItemLocation, Location
from inventory.selectors.prices import PriceList
from replenishment.methods.fair_share import fair_share, seasonal_share
from replenishment.methods.needs import Step
from replenishment.planning.situation import situation_of
from replenishment.selectors.places import distance_km, transfer_days


@dataclass(frozen=True)
class Holding:
    item_location_id: int
    location: Location
    free: float
    position: float
    safety_stock: float
    rate: float
    months: float
    #: What a division would send here, and the months of supply after it.
    gets: Decimal = Decimal(0)
    months_after: float = np.nan
    working: tuple[Step, ...] = ()


@dataclass(frozen=True)
class Source:
    location: Location
    free: float
    km: float | None
    days: int
    takes: Decimal
    #: Whether the location still has its safety stock afterwards.
    keeps_safety_stock: bool


class ItemNetwork:
    """Seen from `where`, which sends stock, or needs it. It holds only the locations that the person may act on."""

    def __init__(self, user: User, where: ItemLocation, today: date) -> None:
        self.where, self.today, self.now = where, today, situation_of([where.item_id], today)
        catalogue = self.now.catalogue
        self.row = int(catalogue.rows_of([where.pk])[0])
        if self.row < 0:
            raise Refused(f"{where} is retired.")
        allowed = allowed_locations(user)
        self.rows = [row for row, pk in enumerate(catalogue.location_id.tolist()) if not allowed or pk in allowed]
        # The situation also has the items that this one goes into.
        self.rows = [row for row in self.rows if catalogue.item_id[row] == where.item_id]
        self.pack = PriceList([where.item_id]).usual(where.item_id).pack_size or Decimal(1)
        self.safety = np.nan_to_num(self.now.policies.safety_stock)
        self.position = self.now.position + self.now.today.for_branches
        self.spare = self.position - self.safety

    def _place(self, row: int) -> Location:
        return self.now.places[int(self.now.catalogue.location_id[row])]

    def holdings(self, gets: dict[int, Decimal] | None = None, why: str = "") -> list[Holding]:
        now, gets, found = self.now, gets or {}, []
        change = np.zeros(len(self.spare))
        change[list(gets)] = list(gets.values())
        change[self.row] = -change.sum()
        before, after = ratio(self.spare, now.rate, np.nan), ratio(self.spare + change, now.rate, np.nan)
        for row in self.rows:
            supply = (
                f" It then has {figure(after[row], 1)} months of supply above safety stock." if now.rate[row] else ""
            )
            working = (
                Step("Forecast", figure(now.rate[row]), "For the next 30 days."),
                Step("Safety stock", figure(self.safety[row])),
                Step("Position", exact(self.position[row])),
                Step("Fair share", exact(gets.get(row, 0)), why + supply, (self.where.location_id,)),
            )
            figures = now.free[row], self.position[row], self.safety[row], now.rate[row], before[row]
            pk = int(now.catalogue.ids[row])
            found.append(Holding(pk, self._place(row), *figures, gets.get(row, Decimal(0)), after[row], working))
        return found

    def divide(
        self, *, quantity: Decimal | None = None, keep_months: Decimal | None = None, basis: str = "forecast"
    ) -> list[Holding]:
        """Send `quantity` to the other locations, or all but `keep_months` of supply, or with neither, everything."""
        now, free = self.now, max(self.now.free[self.row], 0)
        if quantity is not None and float(quantity) > free:
            raise Refused(f"{self.where.location} has {exact(free)} free, not {exact(quantity)}.")
        amount = free if quantity is None else float(quantity)
        if keep_months is not None:
            amount = min(amount, self.spare[self.row] - float(keep_months) * now.rate[self.row])
        others = [row for row in self.rows if row != self.row and now.catalogue.stocked[row]]
        if not others:
            raise Refused(f"No other location stocks {self.where.item}.")
        if amount < self.pack:
            raise Refused(f"That leaves less than a whole pack of {exact(self.pack)} to send.")
        if basis == "sales":
            recent = Demand.objects.filter(item_location__item=self.where.item, date__gte=add_months(self.today, -2))
            sold = dict(recent.values_list("item_location").annotate(Sum("quantity")))
            sales = np.array([max(sold.get(pk, 0), 0) for pk in now.catalogue.ids[others].tolist()], float)
            if not sales.any():
                raise Refused("The other locations sold none in this month and the last two. Divide by forecast.")
            packs = seasonal_share(amount, self.position[others], sales, float(self.pack))
        else:
            packs = fair_share(amount, self.spare[others], now.rate[others], float(self.pack))
        why = f"Its part of {exact(int(packs.sum()) * self.pack)} from {self.where.location}, divided by {basis}."
        return self.holdings({row: int(n) * self.pack for row, n in zip(others, packs, strict=True)}, why)

    def sources(self, quantity: Decimal) -> list[Source]:
        """Where an order for `quantity` here can be served from: own stock first, then the nearest."""
        here, found, left = self.where.location, [], quantity

        def distance(row: int) -> float:
            return 0 if row == self.row else distance_km(self._place(row), here)

        for row in sorted(self.rows, key=lambda row: (row != self.row, distance(row), -self.now.free[row])):
            free = max(self.now.free[row], 0)
            takes = min(left, Decimal(f"{free:.6f}"))
            left -= takes
            km, days = distance(row), 0 if row == self.row else transfer_days(self._place(row), here)
            safe = free - float(takes) >= self.safety[row]
            found.append(Source(self._place(row), free, km if np.isfinite(km) else None, days, takes, bool(safe)))
        return found
