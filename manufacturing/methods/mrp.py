"""Material requirements planning for a whole plant: one level at a time, netted by day. Day 0 is the as-of date."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from common.methods.arrays import Bools, Floats, Ints
from manufacturing.methods.bills import low_level_codes
from manufacturing.methods.lot_sizing import TINY, Lots, size_lots

PLANNED, FIRM, WORK_ORDER = 0, 1, 2
#: The calendar reaches this far back, for starts that are past due.
PAST_DAYS = 4000
#: Rows netted at a time, so that their matrices stay in the processor's cache.
CHUNK = 128


@dataclass(frozen=True)
class Orders:
    row: Ints
    due: Ints
    start: Ints
    quantity: Floats
    kind: Ints

    def where(self, chosen: Bools | Ints) -> "Orders":
        return Orders(**{name: values[chosen] for name, values in vars(self).items()})

    @staticmethod
    def joined(parts: list["Orders"]) -> "Orders":
        return Orders(**{name: np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0])})


@dataclass(frozen=True)
class Links:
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
    #: Firm weeks and open work orders, which need their components too.
    fixed: Orders
    #: (row, first day, day after) of each firm week. No order is planned inside one.
    firm_weeks: Ints

    def start_of(self, row: Ints, due: Ints) -> Ints:
        latest = self.open_day.shape[1] - 1
        return self.open_day[self.calendar[row], np.clip(due - self.lead_time[row] + PAST_DAYS, 0, latest)]


def last_open_days(is_open: Bools) -> Ints:
    days = np.arange(is_open.shape[1]) - PAST_DAYS
    return np.maximum.accumulate(np.where(is_open, days, -PAST_DAYS), axis=1)


def net(plant: Plant, rows: Ints, gross: Floats) -> Orders:
    """Planned orders for sorted `rows`, given their gross requirements, which this overwrites."""
    fixed, lots, days = plant.fixed, plant.lots.take(rows), gross.shape[1]
    firm = fixed.where((fixed.kind == FIRM) & np.isin(fixed.row, rows) & (fixed.due < days))
    np.subtract.at(gross, (np.searchsorted(rows, firm.row), np.maximum(firm.due, 0)), firm.quantity)
    gross[:, 0] += lots.safety_stock - plant.supply[rows]
    need = np.cumsum(gross, axis=1, out=gross)
    for row, first, after in plant.firm_weeks[np.isin(plant.firm_weeks[:, 0], rows)].tolist():
        need[np.searchsorted(rows, row), max(first, 0) : max(after, 0)] = 0
    need[:, 0] = np.maximum(need[:, 0], 0)
    lots_by_day = size_lots(np.maximum.accumulate(need, axis=1, out=need), lots)
    steps = np.empty_like(lots_by_day)
    steps[:, 0] = lots_by_day[:, 0]
    np.subtract(lots_by_day[:, 1:], lots_by_day[:, :-1], out=steps[:, 1:])
    cells = np.flatnonzero(steps > 5 * TINY)
    at, due = np.divmod(cells, days)
    row = rows[at]
    return Orders(row, due, plant.start_of(row, due), steps.ravel()[cells].round(6), np.zeros(len(row), np.int64))


def _explode(dependent: Floats, links: Links, lines: Ints, orders: Orders) -> None:
    """Add what `orders` need of their components on their start days; a past-due start needs them today."""
    size, days = dependent.shape
    orders = orders.where(orders.start < days) if orders.start.max(initial=0) >= days else orders
    parents, parent = np.unique(links.parent[lines], return_inverse=True)
    place = np.full(size, len(parents))
    place[parents] = np.arange(len(parents))
    cells = place[orders.row] * days + np.maximum(orders.start, 0)
    starts = np.bincount(cells, orders.quantity, (len(parents) + 1) * days).reshape(-1, days)[:-1]
    windows = np.clip(links.first[lines], 0, days) * (days + 1) + np.clip(links.last[lines] + 1, 0, days)
    for window in np.unique(windows).tolist():
        (first, after), same = divmod(window, days + 1), windows == window
        components, component = np.unique(links.component[lines[same]], return_inverse=True)
        usage = sparse.csr_matrix(
            (links.usage[lines[same]], (component, parent[same])), (len(components), len(parents))
        )
        dependent[components, first:after] += usage @ starts[:, first:after]


def run_mrp(plant: Plant) -> tuple[Orders, Floats]:
    """Return all orders, the fixed ones too, and each row's dependent requirements by day."""
    size, links = len(plant.supply), plant.links
    level = low_level_codes(size, links.parent, links.component)
    dependent, found = np.zeros(plant.independent.shape), [plant.fixed]
    for depth in range(level.max(initial=-1) + 1):
        rows = np.flatnonzero((level == depth) & plant.planned)
        chunks = [rows[at : at + CHUNK] for at in range(0, len(rows), CHUNK)]
        orders = [net(plant, part, plant.independent[part] + dependent[part]) for part in chunks]
        found += orders
        if len(lines := np.flatnonzero(level[links.parent] == depth)):
            _explode(dependent, links, lines, Orders.joined([plant.fixed, *orders]))
    return Orders.joined(found), dependent


def need_days(gross: Floats, available: float, receipts: Floats) -> Ints:
    """The day on which each open order, taken in turn, is first needed; the number of days if never."""
    before = available + np.cumsum(receipts) - receipts
    return np.searchsorted(np.maximum.accumulate(np.cumsum(gross)), before + 5 * TINY, side="right")
