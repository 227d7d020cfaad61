"""Fill rate, and stock over the plain rule's at the same fill, on public sales. The planning step runs in memory.

    python -m benchmarks.service [--earlier] [--seed N] [--targets 0.9,0.95,0.98] [CASE ...]

Each period is planned from those before it, and an order arrives two periods later. Shortages are backordered.
"""

import argparse
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from benchmarks.service_data import Company, company
from common.methods.arrays import Floats
from common.methods.months import add_months, month_number
from forecasting.methods.calendar import calendar_months
from forecasting.methods.dated import Dated, Promotions, Sales, day_number
from forecasting.methods.hindsight import Hindsight
from forecasting.methods.inputs import Inputs
from inventory.methods.settings import Settings
from replenishment.methods.circumstances import Circumstances, Lateness
from replenishment.methods.plain_rule import at_equal_fill, smoothed
from replenishment.methods.promise import decide_again
from replenishment.methods.replay import Record, replay
from replenishment.methods.sharing import Goals, usual_floor

#: The data set, and the most stock that is wanted at 95%.
CASES = {
    "online_retail": ("online_retail", 1.0),
    "service_group": ("online_retail", 0.75),
    "orange_juice": ("orange_juice", 0.87),
    "promotions": ("orange_juice", 0.75),
    "carparts": ("carparts", 1.0),
    "hospital": ("hospital", 0.7),
    "prescriptions": ("prescriptions", 0.7),
}
#: The periods that `--earlier` leaves off.
EARLIER = {"online_retail": 13, "orange_juice": 40, "carparts": 12, "hospital": 24, "prescriptions": 48}


def dates(data: Company) -> list[date]:
    """The first day of each period, and the day after the last."""
    periods = range(data.demand.shape[1] + 1)
    return [data.start + timedelta(7 * at) if data.step == "week" else add_months(data.start, at) for at in periods]


def hindsight(data: Company, *, promotions: bool) -> Hindsight:
    size, end = len(data.demand), dates(data)[-1]
    ids, methods, first = np.arange(size), np.full(size, "auto", object), month_number(end)
    if data.step == "month":
        return Hindsight(Inputs(ids, first, data.demand, methods), end)
    start = day_number(data.start)
    sales = Sales.of(row=data.sales[:, 0], day=data.sales[:, 1] + start, quantity=data.sales[:, 2])
    month = calendar_months(sales.day.astype("datetime64[D]")) - month_number(data.start)
    history, rows = np.zeros((2, size, first - month_number(data.start) + 1))
    np.add.at(history, (sales.row, month), sales.quantity)
    rows[sales.row, month] = 1
    history = np.where(rows.cumsum(axis=1) > 0, history, np.nan)[:, :-1]
    row, day, price, advertised = data.deals[: None if promotions else 0].T
    planned = Promotions.of(
        row=row,
        first=day + start,
        last=day + start + 6,
        price=price,
        name=np.where(advertised, "feature", "deal"),
        id=0,
    )
    dated = Dated(sales, planned, np.ones(size, bool), np.full(size, "", object), data.price)
    return Hindsight(Inputs(ids, first, history, methods, dated=dated), end)


def run(data: Company, point: Floats, level: Floats) -> Record:
    size = len(level)
    found = replay(
        data.demand[:, -data.simulated :], point, level, np.full(size, 2), *np.zeros((2, size)), lost_sales=False
    )
    return Record(*(part[:, -data.scored :] for part in vars(found).values()))


def score(case: str, targets: list[float], *, earlier: bool, seed: int) -> None:
    name, wanted = CASES[case]
    data = company(name, EARLIER[name] * earlier, seed)
    size, period = len(data.price), 7 if data.step == "week" else 30.5
    none, one = np.zeros(size), np.ones(size)
    settings = Settings.with_defaults({"review_days": int(period), "order_cost": 0}, size)
    given = Circumstances(
        settings, data.price, none + 2 * period, none, none, none, one > 0, Lateness(one, none, none, none)
    )
    goals = Goals(np.zeros(size, np.int64), none, one, one)
    variants = [
        (
            given.with_settings(service_target=target),
            replace(goals, floor=none + 0.8, cost=data.price)
            if case == "service_group"
            else replace(goals, floor=usual_floor(none + target)),
        )
        for target in targets
    ]
    decided = decide_again(
        variants, hindsight(data, promotions=case == "promotions"), dates(data)[-data.simulated - 1 : -1]
    )
    forecast, error = (part[:, -data.simulated :] for part in smoothed(data.demand))
    for target, (point, level) in zip(targets, decided, strict=True):
        record = run(data, point, level)
        filled, asked = record.filled.sum(axis=1), record.demand.sum(axis=1)
        fill = filled.sum() / asked.sum()
        plain = at_equal_fill(forecast, error, 3 * one, lambda level: run(data, level, level), fill)
        share = (record.stock.sum(axis=1) @ data.price) / (plain.stock.sum(axis=1) @ data.price)
        by_value = filled @ data.price / (asked @ data.price)
        print(
            f"{case:14} at {target:.0%}: fill {fill:.1%}, by value {by_value:.1%}, {share:.2f} of the plain stock"
            + f" (wanted: {wanted})" * (target == 0.95),
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("cases", nargs="*", default=list(CASES))
    parser.add_argument("--earlier", action="store_true")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--targets", default="0.9,0.95,0.98")
    asked = parser.parse_args()
    for case in asked.cases:
        score(case, [float(target) for target in asked.targets.split(",")], earlier=asked.earlier, seed=asked.seed)


if __name__ == "__main__":
    main()
