"""Which programmes should rebuild a lot, from their stock, forecast and cores."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from django.db.models import QuerySet

from common.methods.arrays import Floats
from common.models import User
from forecasting.selectors.forecasts import forecasts_load
from inventory.methods.timeline import Kind
from inventory.models import Item
from inventory.selectors.access import within
from inventory.selectors.catalogue import load_catalogue
from inventory.selectors.timeline import timeline_load
from inventory.selectors.visible import PLACE
from manufacturing.methods.remanufacturing import needs_lot, rebuild_schedule
from manufacturing.models import Programme, Rebuild, WorkOrder
from manufacturing.selectors.plant import work_orders_load
from replenishment.methods.echelon import roll_up

MONTHS, MONTH_DAYS = 6, 30


def visible_programmes(user: User) -> QuerySet[Programme]:
    return within(Programme.objects.select_related("item", "core__item", *PLACE), user)


def visible_rebuilds(user: User) -> QuerySet[Rebuild]:
    rebuilds = Rebuild.objects.select_related("programme", *(f"order__{path}" for path in PLACE))
    return within(rebuilds, user, "order__item_location__location")


@dataclass(frozen=True)
class Standing:
    """A month here is 30 days, and the first starts today."""

    programme: Programme
    on_hand: float
    rebuilding: float
    #: Free cores that no batch has claimed, here and at other locations.
    cores: float
    cores_elsewhere: float
    starts: list[date]
    demand: Floats
    lots: Floats

    @property
    def projected(self) -> Floats:
        return self.on_hand + self.rebuilding + np.cumsum(self.lots - self.demand)

    @property
    def safety_stock(self) -> float:
        return float(self.programme.safety_months) * self.demand[0]

    @property
    def cores_lacking(self) -> float:
        """For a lot that is needed now."""
        needed = needs_lot(self.on_hand + self.rebuilding, self.demand[0], float(self.programme.safety_months))
        return max(self.programme.lot_size - self.cores, 0) * needed

    @property
    def advice(self) -> str:
        return "Rebuild now" if self.lots[0] else "Waits for cores" if self.cores_lacking else "Enough in stock"


def cores_claimed() -> dict[int, float]:
    """By programme: the cores that batches have yet to take from stock."""
    claimed: dict[int, float] = defaultdict(float)
    waiting = Rebuild.objects.filter(inspected=False, order__status__in=WorkOrder.OPEN)
    for programme, quantity in waiting.values_list("programme", "order__quantity"):
        claimed[programme] += float(quantity)
    return claimed


def standings(programmes: Sequence[Programme], as_of: date) -> list[Standing]:
    """A month's demand is the typed figure or else the forecast, or its booked orders if those are more."""
    catalogue = load_catalogue({pk for p in programmes for pk in (p.core.item_id, p.item_location.item_id)})
    if not (size := len(catalogue)):
        return []
    stock, forecasts = timeline_load(catalogue, as_of), forecasts_load(catalogue, as_of, MONTHS + 1)
    edges = [as_of + timedelta(MONTH_DAYS * month) for month in range(MONTHS + 1)]
    forecast = np.diff(
        [forecasts.demand_over(as_of, np.full(size, (day - as_of).days, float)) for day in edges], axis=0
    )
    booked = np.diff([stock.total(Kind.CUSTOMER, before=(day - as_of).days) for day in edges], axis=0)
    forecast, making, claimed = (
        roll_up(forecast.T, catalogue.source_row),
        work_orders_load(catalogue, as_of),
        cores_claimed(),
    )
    found, free = [], stock.unpromised
    for programme in programmes:
        row, core = catalogue.rows_of([programme.item_location_id, programme.core_id])
        if min(row, core) < 0:
            continue
        typed, cores = programme.monthly_demand, free[core] - claimed[programme.pk]
        demand = np.maximum(forecast[row] if typed is None else float(typed), booked[:, row])
        on_hand, rebuilding = free[row], making.totals(size)[row]
        lots = rebuild_schedule(on_hand + rebuilding, cores, demand, programme.lot_size, float(programme.safety_months))
        elsewhere = free[catalogue.item_id == programme.core.item_id].sum() - free[core]
        found.append(Standing(programme, on_hand, rebuilding, cores, elsewhere, edges[:-1], demand, lots))
    return found


def programme_for(item: Item) -> Programme | None:
    """A rebuilt unit that comes back is a core again."""
    return Programme.objects.filter(item=item).first() or Programme.objects.filter(item_location__item=item).first()
