"""Public sales as a company would hold them."""

import csv
import gzip
import os
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np

from benchmarks.demand_data import demand_data
from common.methods.arrays import Floats

ITEMS = 600
#: The first day, the periods in all, those simulated, and those scored.
WEEKLY = {"online_retail": (date(2010, 12, 6), 52, 32, 26), "orange_juice": (date(1990, 6, 14), 121, 60, 52)}


@dataclass(frozen=True)
class Company:
    step: str
    start: date
    #: By (item, period).
    demand: Floats
    price: Floats
    simulated: int
    scored: int
    #: Rows of (item, days from the start, quantity), where the source has dates.
    sales: Floats
    #: Rows of (item, days from the start, price, 1 if it was advertised), each for a week.
    deals: Floats


def _weekly(name: str, earlier: int, seed: int) -> Company:
    start, weeks, simulated, scored = WEEKLY[name]
    weeks -= earlier
    simulated = min(simulated, weeks - 12)
    found = defaultdict(list)
    with gzip.open(Path(os.environ["FILLRATE_REFERENCE_DATA"], "demand", f"{name}.csv.gz"), "rt") as file:
        for row in csv.DictReader(file):
            if 0 <= (day := (date.fromisoformat(row["date"]) - start).days) < 7 * weeks:
                figures = (float(row.get(column) or 0) for column in ("quantity", "price", "deal", "feature"))
                found[row["item"]].append((day, *figures))
    known = [rows for rows in found.values() if any(day < 7 * (weeks - simulated) and sold for day, sold, *_ in rows)]
    chosen = [np.array(known[at]) for at in np.random.default_rng(seed).choice(len(known), ITEMS, replace=False)]
    table = np.concatenate([np.column_stack([np.full(len(rows), at), rows]) for at, rows in enumerate(chosen)])
    demand = np.zeros((ITEMS, weeks))
    np.add.at(demand, (table[:, 0].astype(int), table[:, 1].astype(int) // 7), table[:, 2])
    price = np.array([np.median(rows[rows[:, 2] > 0, 2]) for rows in chosen])
    deals = table[table[:, 4] + table[:, 5] > 0]
    deals = np.column_stack([deals[:, [0, 1, 3]], deals[:, 5] > 0])
    return Company("week", start, demand, price, simulated, min(scored, simulated - 6), table[:, :3], deals)


def company(name: str, earlier: int = 0, seed: int = 0) -> Company:
    """Without its last `earlier` periods. Only items that sold before the simulation starts take part."""
    if name in WEEKLY:
        return _weekly(name, earlier, seed)
    demand = np.nan_to_num(demand_data(name)[:, : -earlier or None])
    simulated = min(36, demand.shape[1] - 12)
    demand = demand[demand[:, :-simulated].any(axis=1)]
    none = np.zeros((0, 4))
    return Company("month", date(2000, 1, 1), demand, np.ones(len(demand)), simulated, simulated - 12, none, none)
