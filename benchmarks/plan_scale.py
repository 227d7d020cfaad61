"""The whole plan, database to database, beside plain Python reading the same demand from a CSV file.

    python -m benchmarks.plan_scale [ITEM_LOCATIONS]

Set DATABASE_URL for PostgreSQL. Exits with status 1 if a plan takes over twice the baseline.
"""

import csv
import os
import subprocess
import sys
import time
from collections import defaultdict
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from benchmarks.company import MONTHS, PLACES
from benchmarks.scratch import Cost, fillrate, scratch_installation, tidy
from common.methods.months import add_months

TARGET = 2


def generate(size: int, grain: str = "monthly") -> None:
    fillrate("migrate")
    subprocess.run([sys.executable, "-m", "benchmarks.company", str(size), grain], check=True)


def write_demand(path: Path, size: int) -> None:
    """As many rows as the company has, laid out as `import` takes them."""
    random, months = np.random.default_rng(11), [add_months(date.today(), at) for at in range(-MONTHS, 0)]
    with path.open("w") as file:
        file.write("sku,location,date,quantity\n")
        for row in range(size):
            where = f"P{row // len(PLACES):06},{PLACES[row % len(PLACES)][0]}"
            sold = random.poisson(random.lognormal(0.5, 2), MONTHS).tolist()
            file.writelines(f"{where},{month},{quantity}\n" for month, quantity in zip(months, sold, strict=True))


def read_demand(path: Path) -> float:
    """Seconds to get each item-location's quantities by date."""
    started, history = time.perf_counter(), defaultdict[tuple[str, str], dict[date, float]](dict)
    with path.open(newline="") as file:
        next(rows := csv.reader(file))
        for sku, location, day, quantity in rows:
            history[sku, location][date.fromisoformat(day)] = float(quantity)
    return time.perf_counter() - started


def plan_for(days: int) -> Cost:
    """On another day every row is written anew."""
    tidy()
    return fillrate("plan", "--as-of", date.today() + timedelta(days))


def main() -> None:
    size = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000
    with scratch_installation() as folder:
        generate(size)
        write_demand(folder / "demand.csv", size)
        baseline = float(np.median([read_demand(folder / "demand.csv") for _ in range(3)]))
        print(f"Baseline: reading the demand of {size:,} item-locations: {baseline:.1f} s", flush=True)
        plans = {"First plan": plan_for(-1), "Next day's": plan_for(0)}
        slowest = max(cost.wall for cost in plans.values())
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
        plans["On one core"] = plan_for(1)
    for name, cost in plans.items():
        print(f"{name}: {cost}: {cost.wall / baseline:.2f} times")
    sys.exit(slowest > TARGET * baseline)


if __name__ == "__main__":
    main()
