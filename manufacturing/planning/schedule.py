"""One item-location's schedule by week, netted afresh from its timeline."""

from copy import copy
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import partial

import numpy as np

from common.methods.arrays import Floats, Ints, sum_by
from common.methods.days import monday
from common.methods.errors import Refused
from common.selectors.bulk import listed
from common.selectors.prepared import prepared
from inventory.methods.timeline import OPEN_SUPPLY, Dated, Kind, Orders
from inventory.models import ItemLocation
from manufacturing.methods.mps import cumulative_atp, discrete_atp
from manufacturing.methods.weeks import by_week_in_whole_units, week_ends
from manufacturing.models import BomLine, Draft
from manufacturing.models.bills import valid_on
from manufacturing.planning.late_orders import lead_in_words
from manufacturing.planning.supply import Supply, supply_of
from manufacturing.selectors.plant import firm_weeks_load
from manufacturing.selectors.records import recorded_needs, recorded_orders

WEEKS = 26
#: How far a grid can look; all within a plan's usual horizon.
SPANS = WEEKS, 52, 72


def by_week(as_of: date, day: Floats | Ints, quantity: Floats, weeks: int = WEEKS) -> Floats:
    """Weeks start on Monday. What is past due falls in the first."""
    week = (np.maximum(day, 0).astype(int) + as_of.weekday()) // 7
    return sum_by(week[week < weeks], quantity[week < weeks], weeks)


def week_dates(as_of: date, weeks: int = WEEKS) -> list[date]:
    return [monday(as_of) + timedelta(7 * week) for week in range(weeks)]


@dataclass(frozen=True)
class Material:
    where: ItemLocation
    #: Free stock and open orders, less all that is needed, by week.
    balance: Floats
    #: The first week for which a new order could still arrive.
    in_time_from: int


class Schedule:
    def __init__(
        self, where: ItemLocation, as_of: date, draft: Draft | None = None, supply: Supply | None = None
    ) -> None:
        """With a `supply` that holds the item, nothing is read, and there are no `materials`."""
        # Its components come in the same queries, since most of an edit's time goes on preparing those.
        self.bill = (
            []
            if supply
            else list(
                prepared(lambda day, item: BomLine.objects.filter(valid_on(day), parent=item), as_of, where.item_id)
            )
        )
        self.supply = supply or supply_of(as_of, [where.item_id], draft, [line.component_id for line in self.bill])
        now = self.supply.now
        self.where, self.as_of, self.catalogue, self.timeline = where, as_of, now.catalogue, now.timeline
        self.row = row = int(self.catalogue.rows_of([where.pk])[0])
        if row < 0 or not self.catalogue.by_mrp[row]:
            raise Refused(f"{where} is not planned by MRP. If that has just changed, run the plan.")
        self.orders = now.orders.where(now.orders.row == row)
        self.free, self.pulled = float(self.timeline.free[row]), bool(now.pulled[row])
        self.booked, self.dependent = self._daily(Kind.CUSTOMER, Kind.TRANSFER_OUT), self._daily(Kind.PARENT)
        self.bought = self._daily(Kind.PURCHASE, Kind.TRANSFER_IN, Kind.BY_PRODUCT, Kind.PLANNED_BY_PRODUCT)
        self.safety_stock = float(self.supply.lots.safety_stock[row])
        self.lead_time = lead_in_words(self.supply.facts, row)

    def _by_day(self, dated: Dated) -> Floats:
        own = dated.where((dated.row == self.row) & (dated.day < self.timeline.days))
        return sum_by(np.maximum(own.day, 0), own.quantity, self.timeline.days)

    def _daily(self, *kinds: Kind) -> Floats:
        return self._by_day(self.timeline.events.of_kind(*kinds))

    def under(self, draft: Draft | None) -> "Schedule":
        """The same stock and needs, with the firm weeks that are stored now."""
        other, new = copy(self), self.supply.netted_again(np.array([self.row]), firm_weeks_load(self.catalogue, draft))
        other.orders = Orders.joined([self.orders.where(self.orders.kind == Kind.WORK_ORDER), new])
        return other

    def rows(self, weeks: int = WEEKS) -> dict[str, Floats]:
        """The time-phased record, by week."""
        orders, weekly = self.orders, partial(by_week, self.as_of, weeks=weeks)
        new, days = orders.quantity * (orders.kind != Kind.WORK_ORDER), np.arange(self.timeline.days)
        due, starts = weekly(orders.due, new), weekly(orders.start, new)
        receipts = weekly(days, self.bought) + weekly(orders.due, orders.quantity - new)
        booked, drawn = weekly(days, self.booked), weekly(days, self.dependent)
        other = drawn + weekly(
            days, self._daily(Kind.BRANCH, Kind.REBUILD, Kind.PROPOSED_OUT, Kind.EXPIRY, Kind.PARENT_FORECAST)
        )
        gross = booked + other + weekly(days, self._by_day(self.supply.forecast))
        whole_forecast = self.supply.now.projection.gross_forecast.before(
            np.array([[self.row]]), week_ends(self.timeline)
        )
        return {
            "forecast": by_week_in_whole_units(whole_forecast)[0, :weeks],
            "booked": booked,
            "other": np.round(other, 6),
            "gross": gross,
            "receipts": receipts,
            "on_hand": np.round(self.free + np.cumsum(receipts + due - gross), 6),
            "due": due,
            "start": starts,
            # Parents' needs are firm enough that their stock cannot be promised to a customer.
            "atp": discrete_atp(self.free, receipts + due, booked + drawn),
            "cumulative_atp": self._promisable()[7 * np.arange(1, weeks + 1) - self.as_of.weekday() - 1],
        }

    def _promisable(self) -> Floats:
        receipts = self.bought + self._by_day(Dated(self.orders.row, self.orders.arrival, self.orders.quantity))
        return cumulative_atp(self.free, receipts, self.booked + self.dependent)

    def promise(self, quantity: Decimal) -> date | None:
        """The first day on which the schedule has `quantity` to spare, if all its orders keep their dates."""
        enough = self._promisable() >= float(quantity) - 1e-6
        return self.as_of + timedelta(int(enough.argmax())) if enough.any() else None

    def past_due(self) -> float:
        return float(self.orders.quantity[(self.orders.start < 0) & (self.orders.kind != Kind.WORK_ORDER)].sum())

    def due_day(self, week: date) -> date:
        """The day of that week on which its order is due: the day it has now, else the first."""
        first, new = (week - self.as_of).days, self.orders.where(self.orders.kind != Kind.WORK_ORDER)
        days = new.due[(new.due >= first) & (new.due < first + 7)]
        return self.as_of + timedelta(int(days.min()) if len(days) else max(first, 0))

    def materials(self, weeks: int = WEEKS) -> list[Material]:
        """The components as the last run left them, with this item's changes since then."""
        here = prepared(
            lambda items, place: ItemLocation.objects.filter(item__in=items, location=place).select_related("item"),
            listed(line.component_id for line in self.bill),
            self.where.location_id,
        )
        places = {where.item_id: where for where in here}
        catalogue, weekly, found = self.catalogue, partial(by_week, self.as_of, weeks=weeks), []
        then, needs = recorded_orders(catalogue, self.as_of), recorded_needs(catalogue, self.as_of)
        change = weekly(self.orders.start, self.orders.quantity) - weekly(
            then.start, then.quantity * (then.row == self.row)
        )
        events = self.timeline.events
        coming, going = (
            events.of_kind(*OPEN_SUPPLY),
            Dated.joined([Dated.of(), needs, events.of_kind(Kind.CUSTOMER, Kind.TRANSFER_OUT)]),
        )
        for line in self.bill if catalogue.takes_parts[self.row] else []:
            where = places.get(line.component_id)
            if where is None or where.item.phantom or (row := int(catalogue.rows_of([where.pk])[0])) < 0:
                continue
            flows = weekly(coming.day, coming.quantity * (coming.row == row)) - weekly(
                going.day, going.quantity * (going.row == row)
            )
            balance = self.timeline.free[row] + np.cumsum(flows - change * float(line.usage))
            first = int(catalogue.lead_time_days[row] + self.as_of.weekday()) // 7
            found.append(Material(where, np.round(balance, 6), first))
        return found
