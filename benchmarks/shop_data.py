"""Job shops, public and generated, as the tables that Fillrate imports."""

import csv
import os
from dataclasses import dataclass, field
from datetime import date, timedelta
from pathlib import Path
from random import Random

MONDAY = date(2030, 1, 7)
Tables = dict[str, list[list[object]]]


@dataclass
class Instance:
    name: str
    best_known: int
    #: For each job, its steps: the time on each machine that may do it.
    jobs: list[list[dict[int, int]]]
    #: Each job's due time and weight, where the aim is weighted tardiness.
    due: list[tuple[int, int]] = field(default_factory=list)

    @property
    def hours(self) -> int:
        """In one unit of its time. An order is due at the end of a day, so with due dates the unit is a day."""
        return 24 if self.due else 1


def _rows(name: str) -> list[dict[str, str]]:
    path = Path(os.environ["FILLRATE_REFERENCE_DATA"]) / "jobshop" / f"{name}.csv"
    return list(csv.DictReader(path.read_text().splitlines()))


def public_instances() -> dict[str, Instance]:
    """Those with due dates are named like `ft10-due`."""
    steps: dict[str, dict[int, dict[int, dict[int, int]]]] = {}
    for row in _rows("operations") + _rows("flexible_operations"):
        own = steps.setdefault(row["instance"], {}).setdefault(int(row["job"]), {})
        own.setdefault(int(row["step"]), {})[int(row["machine"])] = int(row["time"])
    jobs = {name: [[own[n] for n in sorted(own)] for _, own in sorted(shop.items())] for name, shop in steps.items()}
    optima = _rows("optima") + _rows("flexible_optima")
    found = [Instance(row["instance"], int(row["upper"]), jobs[row["instance"]]) for row in optima]
    for row in _rows("tardiness_bounds"):
        due = [
            (int(one["due"]), int(one["weight"])) for one in _rows("due_dates") if one["instance"] == row["instance"]
        ]
        found.append(Instance(f"{row['instance']}-due", int(row["upper"]), jobs[row["instance"]], due))
    return {one.name: one for one in found}


def _tables() -> Tables:
    step: list[object] = ["sku", "step", "work_center", "setup_hours", "hours_per_unit"]
    return {
        "locations": [["code", "kind"], ["P", "plant"]],
        "items": [["sku", "source", "category"]],
        "work_centers": [["code", "location", "hours_per_week", "machines"]],
        "routings": [[*step, "move_hours"]],
        "routing_alternates": [step],
        "work_orders": [["order", "sku", "location", "quantity", "due_on", "lateness_weight"]],
    }


def tables_of(instance: Instance) -> Tables:
    tables = _tables()
    for machine in sorted({on for job in instance.jobs for step in job for on in step}):
        tables["work_centers"].append([f"M{machine}", "P", 168, 1])
    for job, steps in enumerate(instance.jobs):
        due, weight = instance.due[job] if instance.due else (1000, 1)
        tables["items"].append([f"J{job}", "make", ""])
        tables["work_orders"].append([f"J{job}", f"J{job}", "P", 1, MONDAY + timedelta(due - 1), weight])
        for number, step in enumerate(steps):
            usual, *others = ([f"J{job}", number, f"M{on}", time * instance.hours, 0] for on, time in step.items())
            tables["routings"].append([*usual, 0])
            tables["routing_alternates"] += others
    return tables


def plant(steps: int, seed: int = 1) -> Tables:
    """Orders of eight steps over ten weeks, on centres of one to three machines with one to three shifts.

    The centres are loaded to about 85%. One in five has changeovers, and one step in ten an alternate.
    """
    random, tables, count = Random(seed), _tables(), max(steps // 250, 8)
    tables |= {"shifts": [["work_center", "days", "start", "end"]], "changeovers": [["work_center", "hours"]]}
    tables["holidays"] = [["date"], [MONDAY + timedelta(14)]]
    hours = []
    for centre in range(count):
        machines, shifts = random.randint(1, 3), random.randint(1, 3)
        hours.append(40 * machines * shifts)
        tables["work_centers"].append([f"C{centre}", "P", hours[-1], machines])
        tables["shifts"] += [[f"C{centre}", 12345, f"{6 + 8 * n}:00", f"{(14 + 8 * n) % 24}:00"] for n in range(shifts)]
        tables["changeovers"] += [[f"C{centre}", 0.5]] * (centre % 5 == 0)
    mean = 0.85 * 10 * sum(hours) / steps
    for order in range(steps // 8):
        sku, units = f"I{order}", random.randint(5, 50)
        tables["items"].append([sku, "make", f"F{random.randrange(6)}"])
        due_on = MONDAY + timedelta(random.randint(7, 70))
        tables["work_orders"].append([f"W{order}", sku, "P", units, due_on, random.choice([1, 1, 1, 2, 4])])
        for number, centre in enumerate(random.choices(range(count), hours, k=8)):
            work = random.uniform(0.2, 1.8) * mean
            times = [round(0.2 * work, 2), round(0.8 * work / units, 4)]
            tables["routings"].append([sku, number, f"C{centre}", *times, random.choice([0, 0, 1])])
            if random.random() < 0.1:
                tables["routing_alternates"].append([sku, number, f"C{(centre + 1) % count}", times[0] + 1, times[1]])
    return tables


def write_tables(tables: Tables, folder: Path) -> Path:
    folder.mkdir()
    for name, rows in tables.items():
        if rows[1:]:
            with (folder / f"{name}.csv").open("w", newline="") as file:
                csv.writer(file).writerows(rows)
    return folder
