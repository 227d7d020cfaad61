"""Fill rate and stock on public demand beside the classical policy, and the speed of policies and replay.

python -m benchmarks.policies [--speed]
"""

import sys
import time
from datetime import date

import django
import numpy as np

from benchmarks.demand_data import demand_data
from common.methods.arrays import Floats
from common.methods.months import add_months
from forecasting.methods.engine import forecast_history
from replenishment.methods.planning import Conditions, plan_policies
from replenishment.methods.replay import replay
from replenishment.methods.safety_stock import fill_rate_safety_stock

START = date(2000, 1, 1)


def conditions(size: int, target: float) -> Conditions:
    from inventory.settings import DEFAULTS

    values = DEFAULTS | {"service_target": target, "review_days": 30, "order_cost": 0}
    values |= dict.fromkeys(["safety_stock", "order_point", "order_level"])
    settings = {
        name: np.full(size, value, object if isinstance(value, str) else float) for name, value in values.items()
    }
    none = np.zeros(size)
    return Conditions(settings, none + 1, none + 61, none, none, none, none == 0, np.tile([1.0, 0, 0, 0], (size, 1)))


def score(history: Floats, targets: list[float]) -> None:
    size, width = history.shape
    levels = np.zeros((2, len(targets), size, 36))
    for month, origin in enumerate(range(width - 36, width)):
        as_of, year = add_months(START, origin), history[:, max(origin - 12, 0) : origin]
        forecasts = forecast_history(history[:, :origin], as_of, 18)
        for at, target in enumerate(targets):
            levels[0, at, :, month] = plan_policies(conditions(size, target), forecasts, as_of).order_level
            safety = fill_rate_safety_stock(np.array(target), year.mean(axis=1), year.std(axis=1, ddof=1) * 3**0.5)
            levels[1, at, :, month] = np.round(3 * year.mean(axis=1) + safety)
    for name, found in zip(("Fillrate", "classical"), levels, strict=True):
        for target, level in zip(targets, found, strict=True):
            record = replay(
                history[:, -36:], level - 1, level, np.full(size, 2), *np.zeros((2, size)), lost_sales=False
            )
            demand, filled, stock = (part[:, 12:].sum() for part in vars(record).values())
            print(f"  {name}, target {target:.0%}: fill {filled / demand:.2%}, {stock / demand:.3f} months of stock")


def speed() -> None:
    random = np.random.default_rng(7)
    rate = np.where(random.random(100_000) < 0.75, random.uniform(0.1, 1.5, 100_000), random.lognormal(3.5, 1, 100_000))
    history = random.poisson(rate[:, None] * random.gamma(2, 0.5, (100_000, 48))).astype(float)
    started = time.perf_counter()
    forecasts = forecast_history(history, START, 18)
    middle = time.perf_counter()
    plan_policies(conditions(100_000, 0.95), forecasts, START)
    print(f"100,000 forecasts: {middle - started:.1f} s; their policies: {time.perf_counter() - middle:.1f} s")
    started = time.perf_counter()
    score(history[:10_000], [0.95])
    print(f"A 24-month replay of 10,000, with its warm-up: {time.perf_counter() - started:.1f} s")


if __name__ == "__main__":
    from benchmarks.scratch import scratch_installation

    with scratch_installation():
        django.setup()
        if "--speed" in sys.argv:
            speed()
        else:
            for name, earlier in [("carparts", 0), ("hospital", 0), ("carparts", 9), ("hospital", 24)]:
                print(name, f"ending {earlier} months earlier" if earlier else "")
                score(demand_data(name)[:, : -earlier or None], [0.95] if earlier else [0.9, 0.95, 0.98])
