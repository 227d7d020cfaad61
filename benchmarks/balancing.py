"""Fewest stations on Scholl's SALBP-1 set, beside ranked positional weights and the published optima."""

import argparse
import csv
import os
import random
import time
from collections.abc import Iterator
from itertools import product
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


def generated(seconds: float) -> None:
    """Random lines, on which nothing was tuned. Their optima are not known, so the gap is to the proved bound."""
    for count in (30, 100, 300, 1000):
        gaps, saved = [], 0
        for seed, (longest, links) in enumerate(product((300, 600, 900), (1, 2, 4))):
            draw = random.Random(count + seed)
            earlier = (range(max(0, at - 30), at) for at in range(count))
            before = [draw.sample(own, min(len(own), draw.randint(0, links))) for own in earlier]
            work = Work([draw.randint(1, longest) for _ in range(count)], before)
            result = pursue(fewest_stations(work, 1000), seconds)
            if not result.stations or not is_feasible(work, 1000, result.stations):
                raise SystemExit(f"{count} elements, seed {seed}: the balance is not feasible.")
            gaps.append(result.value / result.bound - 1)
            saved += len(ranked_positional_weights(work, 1000) or []) - result.value
        print(
            f"{count} elements: {gaps.count(0)} of {len(gaps)} proved, at worst {max(gaps):.1%} above the bound; "
            f"{saved} stations fewer in all than ranked positional weights",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="for each instance")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth instance")
    parser.add_argument("--graph", action="append", help="take only this graph; may be repeated")
    parser.add_argument("--generated", action="store_true", help="take random lines instead of Scholl's")
    options = parser.parse_args()
    if options.generated:
        generated(options.seconds)
        return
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
