"""Default forecasts of public data, through `import`, `plan` and `export`, beside a twelve-month average."""

import argparse
import csv
from datetime import date
from pathlib import Path

import numpy as np

from benchmarks.demand_data import HELD_OUT, demand_data, scores
from benchmarks.scratch import fillrate, scratch_installation
from common.methods.arrays import Floats
from common.methods.months import add_months

AS_OF = date(2026, 1, 1)
COLUMNS = ["quantity", "low_80", "high_80", "low_95", "high_95"]


def exported(folder: Path, demand: Floats, horizon: int) -> Floats:
    """(columns, series, horizon). The held-out months are imported too: the plan's date alone must hide them."""
    months = [f"{add_months(AS_OF, at + horizon - demand.shape[1]):%Y-%m}" for at in range(demand.shape[1])]
    rows = (f"{sku:05},MAIN,{months[at]},{demand[sku, at]}\n" for sku, at in np.argwhere(np.isfinite(demand)))
    (folder / "locations.csv").write_text("code\nMAIN\n")
    (folder / "items.csv").write_text("sku\n" + "".join(f"{sku:05}\n" for sku in range(len(demand))))
    (folder / "demand.csv").write_text("sku,location,date,quantity\n" + "".join(rows))
    fillrate("import", *folder.glob("*.csv"))
    fillrate("plan", "--as-of", AS_OF, "--horizon", horizon, "--only", "forecast")
    fillrate("export", "forecasts", "--output", folder / "forecasts.csv")
    with (folder / "forecasts.csv").open() as file:
        found = sorted(csv.DictReader(file), key=lambda row: (row["sku"], row["month"]))
    return np.array([[row[name] for row in found] for name in COLUMNS], float).reshape(len(COLUMNS), -1, horizon)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--earlier", action="store_true", help="score the months before the usual holdout")
    earlier = parser.parse_args().earlier
    for name, horizon in HELD_OUT.items():
        demand = demand_data(name)[:, : -horizon if earlier else None]
        history, actual = demand[:, :-horizon], demand[:, -horizon:]
        with scratch_installation() as folder:
            forecast, *limits = exported(folder, demand, horizon)
        held = [((limits[at] <= actual) & (actual <= limits[at + 1])).mean() for at in (0, 2)]
        print(f"{name:11} average  {scores(history, actual, history[:, -12:].mean(axis=1, keepdims=True))}")
        print(f"{name:11} auto     {scores(history, actual, forecast)}  bands hold {held[0]:.1%} and {held[1]:.1%}")


if __name__ == "__main__":
    main()
