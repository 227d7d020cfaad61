"""Material requirements planning for a whole plant: one level at a time, netted by day. Day 0 is the as-of date."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from common.methods.arrays import Bools, Floats, Ints
from common.methods.columns import Columns
from inventory.methods.calendar import PAST_DAYS
from inventory.methods.projection import DUST
from inventory.methods.timeline import Dated, Kind, Orders
from manufacturing.methods.bills import low_level_codes
from manufacturing.methods.lead_times import LeadTimes
from manufacturing.methods.lot_sizing import TINY, Lots, size_lots, split_lots
from manufacturing.methods.parts import in_whole_pieces

PLANNED, FIRM, WORK_ORDER = Kind.PLANNED, Kind.FIRM, Kind.WORK_ORDER
#: Rows netted at a time, so that their matrices stay in the processor's cache.
CHUNK = 256


@dataclass(frozen=True)
class Links(Columns):
    """Bill lines between rows. `usage` includes scrap; a line holds for starts from `first` to `last`."""

    parent: Ints
    component: Ints
    usage: Floats
    first: Ints
    last: Ints


@dataclass(frozen=True)
class Plant:
    #: (rows, days): every need that does not come from a parent.
    independent: Floats
    #: Free stock plus all open orders. An open order is moved in before a second is planned, so its date is left out.
    supply: Floats
    #: Rows that get planned orders; the others only pass on the needs of their open work orders.
    planned: Bools
    lead_time: Ints
    #: The row of `open_day` to use: for each day from -PAST_DAYS on, the last open day up to it.
    calendar: Ints
    open_day: Ints
    lots: Lots
    links: Links
    #: Firm weeks and open orders that need the components on their bills.
    fixed: Orders
    #: (row, first day, day after) of each firm week. No order is planned inside one.
    firm_weeks: Ints
    #: Rows whose orders are whole pieces.
    whole: Bools | None = None
    #: Where some rows count working days, this takes the place of `lead_time` and the calendar.
    lead: LeadTimes | None = None

    def start_of(self, row: Ints, due: Ints, quantity: Floats | float = 0) -> Ints:
        none = np.full(len(self.lead_time), np.nan)
        lead = self.lead or LeadTimes(self.lead_time, self.calendar, self.open_day, none, none)
        return lead.start_of(row, due, quantity)


def last_open_days(is_open: Bools) -> Ints:
    days = np.arange(is_open.shape[1]) - PAST_DAYS
    return np.maximum.accumulate(np.where(is_open, days, -PAST_DAYS), axis=1)


def net(plant: Plant, rows: Ints, gross: Floats, days: Ints) -> Orders:
    """Planned orders for sorted `rows`, given their gross requirements on sorted `days`, which this overwrites.

    `days` must hold day 0, and every day on which a firm order is due or a firm week has just ended.
    """
    fixed, lots, horizon = plant.fixed, plant.lots.take(rows), plant.independent.shape[1]
    firm = fixed.where((fixed.kind == FIRM) & np.isin(fixed.row, rows) & (fixed.due < horizon))
    np.subtract.at(gross, (np.searchsorted(rows, firm.row), np.searchsorted(days, firm.due)), firm.quantity)
    gross[:, 0] += lots.safety_stock - plant.supply[rows]
    need = np.cumsum(gross, axis=1, out=gross)
    weeks = plant.firm_weeks[np.isin(plant.firm_weeks[:, 0], rows)]
    for row, (first, after) in zip(
        np.searchsorted(rows, weeks[:, 0]), np.searchsorted(days, weeks[:, 1:]), strict=True
    ):
        need[row, first:after] = 0
    need[:, 0] = np.maximum(need[:, 0], 0)
    np.maximum.accumulate(need, axis=1, out=need)
    if plant.whole is not None:
        np.ceil(need - DUST, out=need, where=plant.whole[rows, None])
    lots_by_day = size_lots(need, lots, days, horizon)
    steps = np.empty(lots_by_day.shape)
    steps[:, 0] = lots_by_day[:, 0]
    np.subtract(lots_by_day[:, 1:], lots_by_day[:, :-1], out=steps[:, 1:])
    cells = np.flatnonzero(steps > 5 * TINY)
    quantity = steps.ravel()[cells].round(6)
    if lots.maximum.any():
        lot, quantity = split_lots(quantity, lots.least[cells // len(days)], lots.most[cells // len(days)])
        cells = cells[lot]
    at = cells // len(days)
    row, due = rows[at], days[cells - at * len(days)]
    return Orders(row, due, plant.start_of(row, due, quantity), quantity, np.zeros(len(row), np.int64))


def _explode(dependent: Floats, links: Links, lines: Ints, orders: Orders) -> Ints:
    """Add what `orders` need of their components on their start days; a past-due start needs them today.

    `dependent` has a row for each day. Returns the days on which something starts.
    """
    horizon, size = dependent.shape
    orders = orders.where(orders.start < horizon) if orders.start.max(initial=0) >= horizon else orders
    start = np.maximum(orders.start, 0)
    busy = np.bincount(start, minlength=horizon) > 0
    days, (parents, parent) = np.flatnonzero(busy), np.unique(links.parent[lines], return_inverse=True)
    place = np.full(size, len(parents))
    place[parents] = np.arange(len(parents))
    cells = place[orders.row] * len(days) + (busy.cumsum() - 1)[start]
    starts = np.bincount(cells, orders.quantity, (len(parents) + 1) * len(days)).reshape(len(parents) + 1, -1)[:-1]
    valid = np.searchsorted(days, links.first[lines]), np.searchsorted(days, links.last[lines], side="right")
    windows = valid[0] * (horizon + 1) + valid[1]
    for window in np.unique(windows).tolist():
        (first, after), same = divmod(window, horizon + 1), windows == window
        components, component = np.unique(links.component[lines[same]], return_inverse=True)
        usage = sparse.csr_matrix(
            (links.usage[lines[same]], (component, parent[same])), (len(components), len(parents))
        )
        dependent[days[first:after, None], components] += (usage @ starts[:, first:after]).T
    return days


class Requirements:
    """A plant's needs, which grow as each level is planned and passes its own on."""

    def __init__(self, plant: Plant) -> None:
        self.plant, (size, self.horizon) = plant, plant.independent.shape
        #: (days, rows): what parents' orders draw.
        self.dependent = np.zeros((self.horizon, size))
        # Only days on which something happens are netted: closed days and an empty horizon cost nothing.
        self._busy = np.asarray(plant.independent.any(axis=0))
        marked = np.concatenate([[0], plant.fixed.due[plant.fixed.kind == FIRM], plant.firm_weeks[:, 2]])
        self._busy[marked.clip(0, self.horizon - 1)] = True

    def add(self, needs: Dated) -> None:
        """Needs that come from no parent. This changes the plant's `independent`."""
        needs = needs.where(needs.day < self.horizon)
        np.add.at(self.plant.independent, (needs.row, np.maximum(needs.day, 0)), needs.quantity)
        self._busy[np.maximum(needs.day, 0)] = True

    def round_up(self, rows: Ints, remainder: Floats) -> None:
        """Make what parents draw of these rows whole pieces, once all of it is known."""
        self.dependent[:, rows] = in_whole_pieces(self.dependent[:, rows], remainder)

    def plan(self, rows: Ints) -> list[Orders]:
        """Planned orders for sorted rows, all of whose parents have been exploded."""
        plant, days = self.plant, np.flatnonzero(self._busy)
        return [
            net(plant, part, plant.independent[part[:, None], days] + self.dependent[days[:, None], part].T, days)
            for part in (rows[at : at + CHUNK] for at in range(0, len(rows), CHUNK))
        ]

    def explode(self, lines: Ints, orders: list[Orders]) -> None:
        """Pass `orders`, and the fixed ones, down these bill lines."""
        if len(lines):
            starting = Orders.joined([self.plant.fixed, *orders])
            self._busy[_explode(self.dependent, self.plant.links, lines, starting)] = True


def run_mrp(plant: Plant) -> tuple[Orders, Floats]:
    """Return all orders, the fixed ones too, and each row's dependent requirements by day."""
    level = low_level_codes(len(plant.independent), plant.links.parent, plant.links.component)
    requirements, found = Requirements(plant), [plant.fixed]
    for depth in range(level.max(initial=-1) + 1):
        orders = requirements.plan(np.flatnonzero((level == depth) & plant.planned))
        requirements.explode(np.flatnonzero(level[plant.links.parent] == depth), orders)
        found += orders
    return Orders.joined(found), requirements.dependent.T


def need_days(gross: Floats, available: float, receipts: Floats) -> Ints:
    """The day on which each open order, taken in turn, is first needed; the number of days if never."""
    before = available + np.cumsum(receipts) - receipts
    return np.searchsorted(np.maximum.accumulate(np.cumsum(gross)), before + 5 * TINY, side="right")
