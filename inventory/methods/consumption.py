"""Orders use up the forecast, so that nothing counts twice."""

from dataclasses import dataclass

import numpy as np

from common.methods.arrays import Bools, Floats, ratio, sum_by
from inventory.methods.timeline import Dated, Timeline

LONGEST_MONTH = 42


@dataclass(frozen=True)
class Sales(Dated):
    """Customer order lines by due date, open or shipped, but for those that are extra to the forecast."""

    #: Shipped before today, so already a part of the month's sales.
    past: Bools


def settle_the_past(sales: Sales, recorded: Floats, timeline: Timeline) -> tuple[Dated, Floats]:
    """What is left of `sales` to use up forecast, and of each row's forecast for the month's days that have gone by.

    Past shipments first fill that forecast, as far as the month's other `recorded` sales have not. Those due in an
    earlier month are history. With no sale on record the days gone by are unknown, and taken to have sold as forecast.
    """
    edges, monthly = timeline.edges, timeline.monthly
    sales = sales.where(~sales.past | (sales.day >= edges[0]))
    shipped = sales.where(sales.past).totals(len(monthly))
    sold, elapsed = np.maximum(recorded, shipped), monthly[:, 0] * max(-edges[0], 0) / (edges[1] - edges[0])
    if timeline.uneven is not None:
        elapsed = elapsed + timeline.uneven[:, : max(-edges[0], 0)].sum(axis=1)
    share_left = ratio(np.clip(sold - elapsed, 0, shipped), shipped)
    left = Dated(sales.row, sales.day, sales.quantity * np.where(sales.past, share_left[sales.row], 1))
    return left, np.maximum(elapsed - sold, 0) * (sold > 0)


def consume(orders: Dated, unsold: Floats, timeline: Timeline, back_days: int, forward_days: int) -> Dated:
    """The forecast that orders use up, by day from today on.

    An order takes the forecast nearest to its due date, the earlier day first. It may take any in its own month, and
    beyond that month any within `back_days` before its date or `forward_days` after. What is `unsold` of the forecast
    that has gone by lies on the days just before today.
    """
    edges, monthly = timeline.edges, timeline.monthly
    orders = orders.where((monthly.sum(axis=1) > 0)[orders.row] & (orders.quantity > 0))
    rows, place = np.unique(orders.row, return_inverse=True)
    if not len(rows):
        return Dated.of()
    # One entry for each row and day, so that no two reach for the same day's forecast at once.
    (place, day), entry = np.unique(np.stack([place, orders.day]), axis=1, return_inverse=True)
    left, month = sum_by(entry.ravel(), orders.quantity), np.searchsorted(edges, day, side="right")
    in_a_month = (month > 0) & (month < len(edges))
    month_first = np.where(in_a_month, edges.take(month - 1, mode="clip"), day)
    month_last = np.where(in_a_month, edges.take(month, mode="clip") - 1, day)
    first = np.maximum(np.minimum(month_first, day - back_days), edges[0])
    last = np.minimum(np.maximum(month_last, day + forward_days), edges[-1] - 1)

    days = np.arange(edges[0], edges[-1])
    whole = np.repeat(monthly[rows] / np.diff(edges), np.diff(edges), axis=1)
    if timeline.uneven is not None:
        whole[:, : timeline.uneven.shape[1]] += timeline.uneven[rows]
    gone_by = np.maximum(whole[:, days < 0], 0)
    since = gone_by.sum(axis=1, keepdims=True) - gone_by.cumsum(axis=1)
    whole[:, days < 0] = np.clip(unsold[rows, None] - since, 0, gone_by)
    room, waiting = whole.copy(), np.flatnonzero(first <= last)
    for distance in range(max(LONGEST_MONTH, back_days, forward_days) + 1):
        for target in (day[waiting] - distance, day[waiting] + distance):
            inside = (first[waiting] <= target) & (target <= last[waiting])
            entries, cell = waiting[inside], (place[waiting[inside]], target[inside] - edges[0])
            taken = np.minimum(left[entries], room[cell])
            left[entries] -= taken
            room[cell] -= taken
        if not len(waiting := waiting[left[waiting] > 0]):
            break
    at, on = np.nonzero((room < whole) & (days >= 0))
    return Dated(rows[at], days[on], whole[at, on] - room[at, on])
