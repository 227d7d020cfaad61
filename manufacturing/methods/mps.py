"""Forecast consumption and available to promise."""

import numpy as np

from common.methods.arrays import Floats, ratio


def unconsumed_forecast(forecast: Floats, booked: Floats, month: np.ndarray) -> Floats:
    """What orders leave of the forecast. Columns are stretches of days, and `month` numbers each one's month.

    Orders use up their whole month's forecast, their own stretch's first. So a month needs the greater of its
    forecast and its orders, never their sum.
    """
    member = (month[:, None] == np.unique(month)).astype(float)
    room = np.maximum(forecast - booked, 0)
    return room * (ratio(np.maximum((forecast - booked) @ member, 0), room @ member) @ member.T)


def discrete_atp(on_hand: float, receipts: Floats, booked: Floats) -> Floats:
    """Each receipt less the orders before the next; the first week has the stock too. NaN in other weeks."""
    starts = np.union1d([0], np.flatnonzero(receipts > 0))
    atp = np.full(len(receipts), np.nan)
    atp[starts] = np.add.reduceat(receipts - booked, starts)
    atp[0] += on_hand
    return atp


def cumulative_atp(on_hand: float, receipts: Floats, booked: Floats) -> Floats:
    """What can be promised by each period without taking what any later order needs."""
    balance = on_hand + np.cumsum(receipts - booked)
    return np.maximum(np.minimum.accumulate(balance[::-1])[::-1], 0)
