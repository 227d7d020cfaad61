"""Dividing a quantity so that those who get some end with the same months of supply."""

import numpy as np

from common.methods.arrays import Floats, Ints


def even_out(total: float, available: Floats, rate: Floats, most: Floats | None = None) -> Floats:
    """Return q = clip(M x rate - available, 0, most), with the one M at which the q sum to `total`.

    `available` is position less safety stock and `rate` the monthly forecast, so M is months of supply. A row
    without a forecast gets stock only when no other can take it.
    """
    most = np.full(len(rate), np.inf) if most is None else most
    if total <= 0 or not len(rate):
        return np.zeros(len(rate))
    if most.sum() <= total:
        return most.astype(float)
    rate = np.where(rate > 0, rate, 1e-6 * (rate.max() or 1e6))
    # The sum is piecewise linear in M, with a corner wherever a row starts or stops receiving.
    corners = np.unique(np.concatenate([available / rate, (available + np.minimum(most, total)) / rate]))
    low, high = 0, len(corners) - 1
    while high - low > 1:
        middle = (low + high) // 2
        if np.clip(corners[middle] * rate - available, 0, most).sum() < total:
            low = middle
        else:
            high = middle
    before, after = (np.clip(corners[at] * rate - available, 0, most) for at in (low, high))
    gained = after.sum() - before.sum()
    return before + (after - before) * ((total - before.sum()) / gained if gained else 0)


def largest_remainders(shares: Floats, total: int) -> Ints:
    """Whole numbers that sum to `total`: each share rounded down, then one more for the largest remainders."""
    whole = np.floor(shares + 1e-9).astype(np.int64)
    whole[np.argsort(whole - shares, kind="stable")[: max(total - int(whole.sum()), 0)]] += 1
    return whole


def fair_share(quantity: float, available: Floats, rate: Floats, pack: float = 1, most: Floats | None = None) -> Ints:
    """Divide the whole packs in `quantity` by `even_out`. Returns packs; `most` is in units."""
    packs = int(quantity / pack + 1e-9)
    limit = None if most is None else np.floor(most / pack + 1e-9)
    if limit is not None:
        packs = int(min(packs, limit.sum()))
    return largest_remainders(even_out(packs, available / pack, rate / pack, limit), packs if len(rate) else 0)


def seasonal_share(quantity: float, on_hand: Floats, sales: Floats, pack: float = 1) -> Ints:
    """Divide by recent sales, for goods too new for a forecast. Returns packs.

    Each location asks for W x sales - on hand, where W = (all on hand + quantity) / all sales. What is asked
    for, ignoring those that need nothing, is scaled to the quantity.
    """
    packs = int(quantity / pack + 1e-9)
    asked = np.maximum((on_hand.sum() + quantity) / sales.sum() * sales - on_hand, 0)
    return largest_remainders(asked / (asked.sum() or 1) * packs, packs)
