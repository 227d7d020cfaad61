"""Load on work centres. Quantities have a row per item and a column per week."""

import numpy as np

from common.methods.arrays import Floats, ratio
from manufacturing.methods.mps import cumulative_atp


def weekly_load(quantity: Floats, setup: Floats, per_unit: Floats) -> Floats:
    return per_unit @ quantity + setup @ (quantity > 1e-9)


def level_load(quantity: Floats, setup: Floats, per_unit: Floats, free: Floats, step: Floats) -> Floats:
    """Move work out of weeks that exceed their `free` hours, in whole `step`s, keeping each item's total.

    Work moves earlier wherever it can, so that nothing is late. What still does not fit then moves later.
    """
    quantity, weeks = quantity.copy(), quantity.shape[1]
    for week, to in [*((w, w - 1) for w in range(weeks - 1, 0, -1)), *((w, w + 1) for w in range(weeks - 1))]:
        # Joining a lot that is there already saves a setup.
        for item in np.lexsort((-quantity[:, week] * per_unit, quantity[:, to] <= 0)):
            over = weekly_load(quantity[:, [week]], setup, per_unit)[0] - free[week]
            if over <= 1e-9:
                break
            enough = np.ceil(over / per_unit[item] / step[item] - 1e-9) * step[item] if per_unit[item] else np.inf
            moved = min(quantity[item, week], enough)
            quantity[item, week] -= moved
            quantity[item, to] += moved
    return quantity


def level_loads(quantity: Floats, setup: Floats, per_unit: Floats, free: Floats, step: Floats) -> Floats:
    """The same for several centres: `setup` and `per_unit` have a row for each, and `free` its hours by week.

    Work leaves an overloaded week only for one that has room at every centre which the item passes: the nearest
    earlier week, or failing that the nearest later. What fits nowhere stays.
    """
    quantity, weeks = quantity.copy(), quantity.shape[1]
    spare, passes = free - weekly_load(quantity, setup, per_unit), setup + per_unit > 0

    def move(item: int, week: int, to: int, centre: int) -> None:
        hours, at = per_unit[:, item], passes[:, item]
        room = spare[:, to] - setup[:, item] * (quantity[item, to] <= 1e-9)
        if (room[at] < -1e-9).any():
            return
        fits, enough = ratio(room, hours, np.inf)[at].min(), ratio(-spare[:, week], hours, np.inf)[centre]
        lots = min(np.floor(fits / step[item] + 1e-9), np.ceil(enough / step[item] - 1e-9))
        moved = quantity[item, week] if quantity[item, week] <= min(fits, enough) else lots * step[item]
        if (moved := min(moved, quantity[item, week])) > 1e-9:
            quantity[item, [week, to]] += -moved, moved
            spare[:, [week, to]] = free[:, [week, to]] - weekly_load(quantity[:, [week, to]], setup, per_unit)

    for later in (False, True):
        for week, centre in np.argwhere(spare.T < -1e-9).tolist():
            for to in range(week + 1, weeks) if later else range(week - 1, -1, -1):
                items = np.flatnonzero(passes[centre] & (quantity[:, week] > 1e-9))
                # Joining a lot that is there already saves a setup.
                order = np.lexsort((-quantity[items, week] * per_unit[centre, items], quantity[items, to] <= 0))
                for item in items[order].tolist():
                    if spare[centre, week] >= -1e-9 or spare[centre, to] <= 1e-9:
                        break
                    move(item, week, to, centre)
    return quantity


def free_by_day(capacity: Floats, load: Floats) -> Floats:
    """The hours that are left on each day, if every `load` is done as late as its day allows.

    What cannot be done by then takes the first hours after it.
    """
    return np.diff(cumulative_atp(0, capacity, load), prepend=0)


def take_hours(free: Floats, hours: float, until: float) -> float | None:
    """Take the last `hours` before the time `until` out of `free`, and say when they begin. None if there are too few.

    Time is in days, and a day's free hours are spread over it.
    """
    running = np.append(0, free.cumsum())
    before = float(np.interp(until, np.arange(len(running)), running))
    if hours <= 1e-9 or before < hours - 1e-6:
        return until if hours <= 1e-9 else None
    left = max(before - hours, 0)
    day = min(int(np.searchsorted(running, left + 1e-9, side="right")) - 1, len(free) - 1)
    begins = day + (left - running[day]) / free[day]
    free -= np.diff(np.clip(running, left, before))
    return float(max(begins, day))
