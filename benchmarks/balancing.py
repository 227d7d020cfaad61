"""Fewest stations on Scholl's SALBP-1 set, beside ranked positional weights and the published optima."""

import argparse
import csv
import os
import time
from collections.abc import Iterator
from pathlib import Path

from assembly.methods.balancing import fewest_stations, pursue
from assembly.methods.greedy import ranked_positional_weights
from assembly.methods.precedence import Work


def instances(folder: Path) -> Iterator[tuple[str, Work, int, int]]:
    """Each instance's graph by name, its work, its cycle time and its optimum."""
    graphs: dict[str, list[dict[str, str]]] = {}
    for row in csv.DictReader((folder / "tasks.csv").read_text().splitlines()):
        graphs.setdefault(row["graph"], []).append(row)
    for row in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
        tasks = graphs[row["graph"]]
        index = {task["task"]: at for at, task in enumerate(tasks)}
        before = [[index[code] for code in task["predecessors"].split()] for task in tasks]
        work = Work([int(task["time"]) for task in tasks], before)
        yield row["graph"], work, int(row["cycle_time"]), int(row["optimal_stations"])


def is_feasible(work: Work, cycle: int, stations: list[list[int]]) -> bool:
    place = {element: at for at, station in enumerate(stations) for element in station}
    return (
        sorted(element for station in stations for element in station) == list(range(len(work.times)))
        and all(sum(work.times[element] for element in station) <= cycle for station in stations)
        and all(place[earlier] <= place[element] for element in place for earlier in work.before[element])
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="for each instance")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth instance")
    parser.add_argument("--graph", action="append", help="take only this graph; may be repeated")
    options = parser.parse_args()
    chosen = list(instances(Path(os.environ["FILLRATE_REFERENCE_DATA"]) / "salbp"))[:: options.every]
    baseline, ours, proved, seconds = [], [], 0, []
    for name, work, cycle, optimum in chosen:
        if options.graph and name not in options.graph:
            continue
        started = time.monotonic()
        result = pursue(fewest_stations(work, cycle), options.seconds)
        seconds.append(time.monotonic() - started)
        if not result.stations or not is_feasible(work, cycle, result.stations) or result.bound > optimum:
            raise SystemExit(f"{name} at {cycle}: the balance is not feasible, or the bound is false.")
        ours.append(len(result.stations) - optimum)
        baseline.append(len(ranked_positional_weights(work, cycle) or []) - optimum)
        proved += result.settled
        if seconds[-1] > 1:
            found = f"{result.value} stations, bound {result.bound}, optimum {optimum}"
            print(f"{name} at {cycle}: {found}, {seconds[-1]:.1f} s", flush=True)
    for name, gaps in ("Ranked positional weights", baseline), ("Fillrate", ours):
        print(f"{name}: the optimum on {gaps.count(0)} of {len(gaps)}, at worst {max(gaps)} above")
    middle = sorted(seconds)[len(seconds) // 2]
    print(f"Proved optimal: {proved}. {sum(seconds):.0f} s in all; the median is {middle:.3f} s.")


if __name__ == "__main__":
    main()
