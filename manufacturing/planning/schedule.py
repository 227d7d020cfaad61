"""One item-location's schedule, netted afresh from today's stock, orders and firm weeks."""

from copy import copy
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import partial

import numpy as np

from common.methods.arrays import Floats, sum_by
from common.methods.errors import Refused
from forecasting.selectors.forecasts import forecasts_load
from inventory.models import ItemLocation
from inventory.selectors.positions import load_positions
from manufacturing.methods.mps import cumulative_atp, discrete_atp
from manufacturing.methods.mrp import FIRM, WORK_ORDER, Orders, Plant, net
from manufacturing.models import BomLine, Draft
from manufacturing.models.bills import valid_on
from manufacturing.planning.mrp import PARENT
from manufacturing.selectors.inputs import days_from, firm_weeks_load, inputs_load, monday, with_firm_weeks
from manufacturing.selectors.records import NO_RECORD, Record, records_load
from replenishment.planning.branches import branch_needs
from replenishment.selectors.policies import policies_load
from replenishment.selectors.stocking import planning_catalogue

WEEKS = 26
#: How far a grid can look; all within a plan's usual horizon.
SPANS = WEEKS, 52, 72
MONTHS = 18


def by_week(as_of: date, day: Floats, quantity: Floats, weeks: int = WEEKS) -> Floats:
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
    """What its parents need comes from the last MRP run."""

    def __init__(self, where: ItemLocation, as_of: date, draft: Draft | None = None) -> None:
        # Its components come in the same queries, since most of an edit's time goes on preparing those.
        self.bill = list(BomLine.objects.filter(valid_on(as_of), parent=where.item_id))
        catalogue = planning_catalogue(as_of, [where.item_id, *(line.component_id for line in self.bill)])
        self.where, self.as_of, self.row = where, as_of, int(catalogue.rows_of([where.pk])[0])
        if self.row < 0 or not catalogue.by_mrp[self.row]:
            raise Refused(f"{where} is not planned by MRP. If that has just changed, run the plan.")
        forecasts, policies, positions = (
            forecasts_load(catalogue, as_of, MONTHS),
            policies_load(catalogue),
            load_positions(catalogue, as_of),
        )
        branches = branch_needs(catalogue, forecasts, policies, positions, as_of)
        inputs = self.inputs = inputs_load(
            catalogue, forecasts, policies.safety_stock, positions, branches, as_of, draft
        )
        row, plant = self.row, inputs.plant
        self.records = records_load(catalogue, as_of)
        self.record: Record = self.records.get(row, NO_RECORD)
        parents = self.record.demands[(self.record.demands[:, 2] == PARENT) & (self.record.demands[:, 0] < inputs.days)]
        self.dependent = sum_by(np.maximum(parents[:, 0], 0).astype(int), parents[:, 1], inputs.days)
        self.gross = plant.independent[row] + self.dependent
        self.orders = self._netted(plant)
        self.free = float(positions.on_hand[row] - positions.held[row])
        self.booked = (inputs.by_day(positions.customer_orders) + inputs.by_day(positions.shipments))[row]
        self.bought = inputs.by_day(positions.receipts)[row]
        self.safety_stock, self.lead_time = float(plant.lots.safety_stock[row]), int(plant.lead_time[row])

    def _netted(self, plant: Plant) -> Orders:
        planned = net(plant, np.array([self.row]), self.gross[None].copy(), np.arange(self.inputs.days))
        return Orders.joined([plant.fixed.where(plant.fixed.row == self.row), planned])

    def under(self, draft: Draft | None) -> "Schedule":
        """The same stock and needs, with the firm weeks that are stored now."""
        other, catalogue = copy(self), self.inputs.catalogue
        weeks = firm_weeks_load(catalogue, draft)
        other.orders = self._netted(with_firm_weeks(self.inputs.plant, catalogue, weeks, self.as_of))
        return other

    def rows(self, weeks: int = WEEKS) -> dict[str, Floats]:
        """The time-phased record, by week."""
        o, inputs, weekly = self.orders, self.inputs, partial(by_week, self.as_of, weeks=weeks)
        new, days = o.quantity * (o.kind != WORK_ORDER), np.arange(inputs.days, dtype=float)
        due, starts = (weekly(day.astype(float), new) for day in (o.due, o.start))
        receipts = weekly(days, self.bought) + weekly(o.due.astype(float), o.quantity - new)
        gross, booked = weekly(days, self.gross), weekly(days, self.booked)
        # Parents' needs are firm enough that their stock cannot be promised to a customer.
        claimed = booked + weekly(days, self.dependent)
        return {
            "forecast": inputs.forecast[self.row, :weeks],
            "booked": booked,
            "other": np.round(gross - booked - inputs.unconsumed[self.row, :weeks], 6),
            "gross": gross,
            "receipts": receipts,
            "on_hand": np.round(self.free + np.cumsum(receipts + due - gross), 6),
            "due": due,
            "start": starts,
            "atp": discrete_atp(self.free, receipts + due, claimed),
            "cumulative_atp": self._promisable()[7 * np.arange(1, weeks + 1) - self.as_of.weekday() - 1],
        }

    def _promisable(self) -> Floats:
        """By day. An order whose start is past due is taken to start today."""
        o, days = self.orders, self.inputs.days
        arrives = np.maximum(np.where(o.kind == WORK_ORDER, o.due, o.due - np.minimum(o.start, 0)), 0)
        receipts = self.bought + sum_by(arrives[arrives < days], o.quantity[arrives < days], days)
        return cumulative_atp(self.free, receipts, self.booked + self.dependent)

    def promise(self, quantity: Decimal) -> date | None:
        """The first day on which `quantity` can be had without breaking another promise."""
        enough = self._promisable() >= float(quantity) - 1e-6
        return self.as_of + timedelta(int(enough.argmax())) if enough.any() else None

    def past_due(self) -> float:
        return float(self.orders.quantity[(self.orders.start < 0) & (self.orders.kind != WORK_ORDER)].sum())

    def due_day(self, week: date) -> date:
        """The day of that week on which its order is due: the day it has now, else the first."""
        first = (week - self.as_of).days
        days = self.orders.due[(self.orders.due >= first) & (self.orders.due < first + 7) & (self.orders.kind <= FIRM)]
        return self.as_of + timedelta(int(days.min()) if len(days) else max(first, 0))

    def materials(self, weeks: int = WEEKS) -> list[Material]:
        """The components as the last run left them, with this item's changes since then."""
        here = ItemLocation.objects.filter(
            item__in=[line.component_id for line in self.bill], location=self.where.location_id
        )
        places = {where.item_id: where for where in here.select_related("item")}
        catalogue, positions, found = self.inputs.catalogue, self.inputs.positions, []
        then, weekly = self.record.orders, partial(by_week, self.as_of, weeks=weeks)
        change = weekly(self.orders.start.astype(float), self.orders.quantity) - weekly(then[:, 1], then[:, 2])
        for line in self.bill:
            where = places.get(line.component_id)
            if where is None or where.item.phantom or (row := int(catalogue.rows_of([where.pk])[0])) < 0:
                continue
            record, flows = self.records.get(row, NO_RECORD), -change * float(line.usage)
            for dated, sign in ((positions.receipts, 1), (positions.customer_orders, -1), (positions.shipments, -1)):
                mine = replace(dated, quantity=dated.quantity * (dated.row == row))
                flows += sign * weekly(days_from(self.as_of, mine.day).astype(float), mine.quantity)
            flows += weekly(record.orders[:, 0], record.orders[:, 2] * (record.orders[:, 3] == WORK_ORDER))
            flows -= weekly(record.demands[:, 0], record.demands[:, 1])
            first = int(catalogue.lead_time_days[row] + self.as_of.weekday()) // 7
            found.append(
                Material(where, np.round(positions.on_hand[row] - positions.held[row] + flows.cumsum(), 6), first)
            )
        return found
