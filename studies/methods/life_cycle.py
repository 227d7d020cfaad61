"""Successive products that share parts, planned and simulated week by week."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from common.methods.arrays import Floats, Ints

#: Safety stocks are weeks of the average forecast for this many weeks ahead.
LEADING_WEEKS = 13


@dataclass(frozen=True)
class Factory:
    """Times are whole weeks. `usage` has a row per product and a column per part."""

    usage: Floats
    part_cost: Floats
    lead_time: Ints
    part_safety_weeks: Floats
    finished_safety_weeks: float
    build_time: int
    #: Quoted availability less transit time: how long after an order it must ship.
    order_to_ship: int


@dataclass(frozen=True)
class Life:
    """Units by (product, week) and money by week. Stock is at the week's end; week 0 is `lead_in` before launch."""

    lead_in: int
    orders: Floats
    shipped: Floats
    started: Floats
    ordered_value: Floats
    parts_value: Floats
    on_order_value: Floats
    in_process_value: Floats
    finished_value: Floats
    #: Units shipped, by the number of weeks that they were late.
    lateness: Floats
    parts_left: Floats

    @property
    def committed(self) -> Floats:
        return self.parts_value + self.on_order_value + self.in_process_value + self.finished_value


def life_curve(start: int, ramp: int, mature: int, decline: int, volume: float) -> Floats:
    """Weekly demand that rises in a straight line, stays level, and falls in a straight line."""
    rising, falling = np.arange(1, ramp + 1) / (ramp + 1), np.arange(decline, 0, -1) / (decline + 1)
    return volume * np.concatenate([np.zeros(start), rising, np.ones(mature), falling])


def _lateness(due: Floats, shipped: Floats) -> Floats:
    """Match shipments to orders, oldest first."""
    late = np.zeros(due.shape[1])
    for owed, sent in zip(due.cumsum(axis=1), shipped.cumsum(axis=1), strict=True):
        marks = np.unique(np.concatenate([[0], owed, sent]).round(6))
        middles = (marks[:-1] + marks[1:]) / 2
        weeks = np.searchsorted(sent, middles) - np.searchsorted(owed, middles)
        late += np.bincount(np.clip(weeks, 0, len(late) - 1), np.diff(marks), len(late))
    return np.trim_zeros(np.where(late > 1e-4, late, 0), "b")


def simulate(f: Factory, forecast: Floats, orders: Floats) -> Life:
    """Each week: plan from the backlog and forecast, order parts, receive, build what material allows, ship.

    A week's orders arrive after its plan is made. Where products compete for a part, the first listed goes first.
    """
    reach = int(f.lead_time.max()) + f.build_time + 1
    lead_in = reach + LEADING_WEEKS
    weeks = lead_in + forecast.shape[1] + reach + f.order_to_ship + 2
    after = weeks + reach + f.order_to_ship + LEADING_WEEKS - lead_in - forecast.shape[1]
    forecast, orders = (np.pad(series, ((0, 0), (lead_in, after))) for series in (forecast, orders))
    leading = sliding_window_view(forecast[:, 1:], LEADING_WEEKS, axis=1).mean(axis=2)
    due, expected = (np.roll(series, f.order_to_ship, axis=1) for series in (orders, forecast))
    products, parts = f.usage.shape
    started, shipped = np.zeros((products, weeks)), np.zeros((products, weeks))
    arriving, money = np.zeros((parts, weeks + reach)), np.zeros((5, weeks))
    finished, in_process, backlog = np.zeros((3, products))
    stock, on_order = np.zeros((2, parts))
    unit_cost = f.usage @ f.part_cost
    for week in range(weeks):
        ahead = np.arange(week, week + reach)
        shipments = np.where(ahead < week + f.order_to_ship, due[:, ahead], expected[:, ahead]).cumsum(axis=1)
        wanted = backlog[:, None] + shipments + f.finished_safety_weeks * leading[:, ahead]
        builds = np.maximum.accumulate(
            np.maximum(wanted[:, f.build_time :] - (finished + in_process)[:, None], 0), axis=1
        )
        needed = (f.usage * (builds[:, f.lead_time] + f.part_safety_weeks * leading[:, week + f.lead_time])).sum(axis=0)
        bought = np.maximum(needed - stock - on_order, 0)
        arriving[np.arange(parts), week + f.lead_time] += bought
        stock += arriving[:, week]
        on_order += bought - arriving[:, week]
        for product, uses in enumerate(f.usage):
            started[product, week] = max(min(builds[product, 0], *(stock[uses > 0] / uses[uses > 0])), 0)
            stock -= started[product, week] * uses
        done = started[:, week - f.build_time] if week >= f.build_time else 0
        in_process += started[:, week] - done
        finished += done
        backlog += due[:, week]
        shipped[:, week] = np.minimum(backlog, finished)
        backlog -= shipped[:, week]
        finished -= shipped[:, week]
        money[:, week] = [
            *(np.array([bought, stock, on_order]) @ f.part_cost),
            in_process @ unit_cost,
            finished @ unit_cost,
        ]
    ordered, held, coming, building, built = money.round(6) + 0.0
    late = _lateness(due[:, :weeks], shipped)
    return Life(
        lead_in, orders[:, :weeks], shipped, started, ordered, held, coming, building, built, late, stock + on_order
    )
