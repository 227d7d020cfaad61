"""MRP's weeks, and the forecast by them."""

import numpy as np

from common.methods.arrays import Floats, Ints
from inventory.methods.projection import Projection
from inventory.methods.timeline import Dated, Timeline


def week_starts(timeline: Timeline) -> Ints:
    """Today, and every Monday after it."""
    return np.maximum(np.arange(-timeline.as_of.weekday(), timeline.days, 7), 0)


def by_week_in_whole_units(running: Floats) -> Floats:
    """From running totals at each week's end. The remainder is carried, or a fraction of a pump would be an order."""
    return np.diff(np.floor(np.round(running, 4) + 0.5), axis=1, prepend=0)


def week_ends(timeline: Timeline) -> Ints:
    """MRP plans for no forecast beyond the forecast's own horizon."""
    return np.clip(np.append(week_starts(timeline)[1:], timeline.days), 0, max(timeline.edges[-1], 0))


def weekly_forecast(projection: Projection, rows: Ints) -> Dated:
    """What orders leave of the forecast. A week's is needed on its first day."""
    timeline = projection.timeline
    rows = rows[timeline.monthly[rows].any(axis=1)]
    weekly = by_week_in_whole_units(projection.forecast_to_meet(rows[:, None], week_ends(timeline)))
    at, week = np.nonzero(weekly > 0)
    return Dated(rows[at], week_starts(timeline)[week], weekly[at, week])
