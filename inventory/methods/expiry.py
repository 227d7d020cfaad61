"""What will expire unsold.

Lots are used first to expire, first out. With Q the total of a row's lots up to one, in order of date, and D all
demand up to the end of that lot's last day, the total lost by then is the largest Q − D so far, or 0.
"""

from dataclasses import replace

import numpy as np

from common.methods.arrays import Floats, Ints
from inventory.methods.projection import DUST, Projection, Running, forerunners
from inventory.methods.timeline import Dated, Events, Timeline


def unsold(lots: Events, taken_by_then: Floats) -> Events:
    """`lots` are in order of row and day. Each comes back with what will be left of it, if anything."""
    lost = np.maximum(forerunners(lots) + lots.quantity - taken_by_then, 0)
    place, earlier = np.arange(len(lots)) - np.searchsorted(lots.row, lots.row), np.zeros(len(lots))
    for turn in range(1, place.max(initial=0) + 1):
        at = np.flatnonzero(place == turn)
        earlier[at] = lost[at - 1]
        lost[at] = np.maximum(lost[at], earlier[at])
    left = np.round(lost - earlier, 6)
    return replace(lots, quantity=left).where(left > DUST)


def expiring(projection: Projection, rows: Ints, needs: Dated) -> Events:
    """For some rows, after the projection's own demand and what parents and branches will draw: `needs`."""
    timeline = projection.timeline
    lots = timeline.lots.where(np.isin(timeline.lots.row, rows) & (timeline.lots.day < timeline.days))
    if not len(lots):
        return lots
    drawn = Running(needs, len(timeline)).before(lots.row, lots.day + 1)
    forecast = projection.forecast(lots.row, lots.day + 1)
    # A lot of whole units loses whole units.
    forecast = np.where(lots.quantity % 1, forecast, np.floor(forecast + DUST))
    return unsold(lots, forecast + projection.dated_demand.before(lots.row, lots.day + 1) + drawn)


def with_expiry(timeline: Timeline) -> Timeline:
    """For a timeline on which nothing else will draw."""
    if not len(timeline.lots):
        return timeline
    return timeline.plus(expiring(Projection(timeline), np.arange(len(timeline)), Dated.of()))
