"""Whether a load changes demand or stock by more than trade does. Each rule gives its cause in words, or nothing."""

from collections.abc import Mapping
from statistics import mean

import numpy as np

from common.methods.amounts import figure
from common.methods.arrays import Floats

#: A wrong decimal mark, unit or column changes a total at least so many times.
FACTOR = 5
#: So many times the usual row is a bar code or a date, not a quantity.
GIANT = 10_000
ENOUGH_MONTHS, ENOUGH_ROWS = 3, 5


def giant_row(quantities: Floats) -> int | None:
    """The row that is larger than all the others together, and out of all proportion to them."""
    sizes = np.abs(quantities)
    if np.count_nonzero(sizes) < ENOUGH_ROWS or 2 * sizes.max() < sizes.sum():
        return None
    return int(sizes.argmax()) if sizes.max() >= GIANT * np.median(sizes[sizes > 0]) else None


def demand_doubt(months: Mapping[str, float], stored: Mapping[str, float], given: float, held: float) -> str:
    """`given` and `held` are the file's and the stored total over the dates that both have."""
    if held > 0 and abs(given - held) > mean(stored.values()) / 2 and not held / FACTOR < given < held * FACTOR:
        return f"has {figure(given)} on dates for which {figure(held)} is stored for the same items"
    month, most = max(months, key=months.__getitem__), max(stored.values(), default=0)
    if len(stored) >= ENOUGH_MONTHS and months[month] > FACTOR * most > 0:
        return f"has {figure(months[month])} in {month}, where no stored month of these items has over {figure(most)}"
    return ""


def stock_doubt(before: Mapping[int, float], after: Mapping[int, float]) -> str:
    """On hand by item-location. Those that had no count yet can have any."""
    changed = [pk for pk, on_hand in before.items() if on_hand > 0 and after.get(pk, 0) != on_hand]
    stocked = [pk for pk, on_hand in before.items() if on_hand > 0]
    for some, factor in ((stocked, FACTOR), (changed if len(changed) >= ENOUGH_ROWS else [], 2 * FACTOR)):
        was, now = sum(before[pk] for pk in some), sum(after.get(pk, 0) for pk in some)
        if was > 0 and not was / factor < now < was * factor:
            return f"takes stock from {figure(was)} to {figure(now)}, over the items that have some"
    return ""
