"""What the exported policies deliver on public demand, beside the classical policy.

    python -m benchmarks.policies [--earlier]

Each of 36 months is planned from the months before it; the last 24 are scored. An order arrives two months later.
"""

import sys
from datetime import date
from pathlib import Path

import django
import numpy as np

from benchmarks.demand_data import demand_data
from benchmarks.scratch import fillrate, scratch_installation
from common.methods.arrays import Floats
from common.methods.months import add_months
from replenishment.methods.replay import replay
from replenishment.methods.safety_stock import fill_rate_safety_stock

START, MONTHS, WARM_UP = date(2000, 1, 1), 36, 12


def load(folder: Path, history: Floats, targets: list[float]) -> None:
    """Every series at one location for each target."""
    rows = [
        (f"{sku:05},T{at}", target, series) for at, target in enumerate(targets) for sku, series in enumerate(history)
    ]
    months = ",".join(f"{add_months(START, at):%Y-%m}" for at in range(history.shape[1]))
    files = {
        "locations": ["code", *(f"T{at}" for at in range(len(targets)))],
        "items": ["sku,unit_cost,lead_time_days", *(f"{sku:05},1,61" for sku in range(len(history)))],
        "item_locations": [
            "sku,location,service_target,review_days,order_cost",
            *(f"{key},{t},30,0" for key, t, _ in rows),
        ],
        "demand": [f"sku,location,{months}", *(f"{key},{','.join(map(str, series))}" for key, _, series in rows)],
    }
    for name, lines in files.items():
        (folder / f"{name}.csv").write_text("\n".join([*lines, ""]))
    fillrate("import", *folder.glob("*.csv"))


def exported(as_of: date, targets: int) -> Floats:
    """(point and level, target, series)."""
    from common.documents.tables.base import TABLES
    from common.services.runs import run_now
    from fillrate import plan

    run_now(user=None, **plan.request(as_of=as_of, steps=["forecast", "policy"]))
    return np.array([row[4:6] for row in TABLES["policies"]().rows()], float).reshape(-1, targets, 2).T


def classical(year: Floats, targets: list[float]) -> Floats:
    """Normal loss on a twelve-month average and its deviation."""
    mean, sigma = year.mean(axis=1), year.std(axis=1, ddof=1) * 3**0.5
    level = np.round([3 * mean + fill_rate_safety_stock(np.array(target), mean, sigma) for target in targets])
    return np.array([level - 1, level])


def score(name: str, history: Floats, targets: list[float]) -> None:
    size, width = history.shape
    origins = range(width - MONTHS, width)
    policies = {
        "Fillrate": [exported(add_months(START, origin), len(targets)) for origin in origins],
        "classical": [classical(history[:, max(origin - 12, 0) : origin], targets) for origin in origins],
    }
    for label, by_month in policies.items():
        for target, point, level in zip(targets, *np.stack(by_month, axis=-1), strict=True):
            record = replay(
                history[:, -MONTHS:], point, level, np.full(size, 2), *np.zeros((2, size)), lost_sales=False
            )
            demand, filled, stock = (part[:, WARM_UP:].sum() for part in vars(record).values())
            print(f"{name}, {label} at {target:.0%}: fill {filled / demand:.2%}, {stock / demand:.3f} months of stock")


def main() -> None:
    earlier = "--earlier" in sys.argv
    with scratch_installation() as folder:
        django.setup()
        from django.core.management import call_command

        for name, back in [("carparts", 9), ("hospital", 24)]:
            history, targets = (
                demand_data(name)[:, : -back if earlier else None],
                [0.95] if earlier else [0.9, 0.95, 0.98],
            )
            load(folder, history, targets)
            score(name, history, targets)
            call_command("flush", interactive=False)


if __name__ == "__main__":
    main()
