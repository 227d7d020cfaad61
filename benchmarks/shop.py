"""The shop schedule through Fillrate's own tables, beside the best dispatch rule and a plain CP-SAT model."""

import argparse
import csv
import io
import json
import os
import re
import time
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from statistics import fmean

import django
from django.core.management import call_command
from ortools.sat.python import cp_model

from benchmarks.scratch import fillrate, scratch_installation
from benchmarks.shop_data import MONDAY, Instance, plant, public_instances, tables_of, write_tables

#: Each set's instances, and the seconds for each.
SETS = {
    "classic": (r"(ft|la|orb)\d+|abz[56]", 10),
    "flexible": (r"mk\d+", 30),
    "ta41": ("ta41", 60),
    "ta71": ("ta71", 60),
    "due": (r".*-due", 30),
    "others": (r"abz[789]|ta(0\d|10)", 30),
}


def command(*args: object) -> str:
    call_command(*map(str, args), stdout=(out := io.StringIO()), stderr=io.StringIO())
    return out.getvalue()


def value_of(instance: Instance, operations: list[dict[str, str]]) -> float:
    """The objective of the exported schedule, which is first checked against the instance itself."""

    def units(text: str) -> float:
        return (
            (datetime.fromisoformat(text) - datetime.fromisoformat(str(MONDAY))).total_seconds() / 3600 / instance.hours
        )

    found = {
        (int(row["order"][1:]), int(row["step"])): (int(row["work_center"][1:]), units(row["start"]), units(row["end"]))
        for row in operations
    }
    ends, sound = [], all(a[0] != b[0] or a[2] <= b[1] for a, b in pairwise(sorted(found.values())))
    for job, steps in enumerate(instance.jobs):
        ready = 0.0
        for number, step in enumerate(steps):
            machine, start, end = found[job, number]
            sound, ready = sound and start >= ready and end - start == step[machine], end
        ends.append(ready)
    if not sound:
        raise SystemExit(f"{instance.name}: the schedule is not feasible.")
    if instance.due:
        return sum(weight * max(end - due, 0) for end, (due, weight) in zip(ends, instance.due, strict=True))
    return max(ends)


def plain_model(instance: Instance, seconds: float) -> float:
    """The textbook model, with the solver's defaults on two workers. Infinite if it finds no schedule."""
    model, ends = cp_model.CpModel(), []
    horizon, lanes = sum(max(step.values()) for job in instance.jobs for step in job), dict[int, list[object]]()
    for job in instance.jobs:
        end: cp_model.LinearExprT = 0
        for step in job:
            start, chosen = model.new_int_var(0, horizon, ""), {on: model.new_bool_var("") for on in step}
            model.add(start >= end)
            model.add_exactly_one(chosen.values())
            end = start + sum(step[on] * there for on, there in chosen.items())
            for on, there in chosen.items():
                lanes.setdefault(on, []).append(model.new_optional_fixed_size_interval_var(start, step[on], there, ""))
        ends.append(end)
    for lane in lanes.values():
        model.add_no_overlap(lane)
    makespan, late = model.new_int_var(0, horizon, ""), [model.new_int_var(0, horizon, "") for _ in instance.due]
    for job, end in enumerate(ends):
        model.add(late[job] >= end - instance.due[job][0] if late else makespan >= end)
    model.minimize(sum(one * weight for one, (_, weight) in zip(late, instance.due, strict=True)) if late else makespan)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 2, seconds
    return solver.objective_value if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE) else float("inf")


def measure(instance: Instance, seconds: float, folder: Path, plain: bool) -> list[float]:
    """The best rule's objective, the plain model's and Fillrate's."""
    command("flush", "--no-input")
    command("import", write_tables(tables_of(instance), folder / instance.name))
    began, used, aim = time.monotonic(), time.process_time(), "tardiness" if instance.due else "makespan"
    said = json.loads(command("schedule", "--as-of", MONDAY, "--seconds", seconds, "--objective", aim))
    took = f"{time.monotonic() - began:.1f} s, {time.process_time() - used:.1f} s CPU"
    ours = value_of(instance, list(csv.DictReader(command("export", "operations").splitlines())))
    if said["bound_hours"] / instance.hours > instance.best_known or (said["optimal"] and ours > instance.best_known):
        raise SystemExit(f"{instance.name}: the bound or the proof is false.")
    found = [said["best_rule_hours"] / instance.hours, plain_model(instance, seconds) if plain else float("nan"), ours]
    values = "rule {:.0f}, plain {:.0f}, Fillrate {:.0f}".format(*found) + " (proved)" * said["optimal"]
    print(
        f"{instance.name}: best known {instance.best_known}, {values}; {took}, load {os.getloadavg()[0]:.1f}",
        flush=True,
    )
    return found


def large_plant(steps: int, seconds: float) -> None:
    with scratch_installation() as folder:
        fillrate("import", write_tables(plant(steps), folder / "plant"))
        cost = fillrate("schedule", "--as-of", MONDAY, "--seconds", seconds)
        django.setup()
        from common.models import Run

        said = Run.objects.get(kind="shop_schedule").result
        late = "{weighted_late_hours:,.0f} weighted hours late, by the best rule {best_rule_hours:,.0f}".format(**said)
        print(f"{said['steps']:,} steps with shifts: {cost}; {late}; load {os.getloadavg()[0]:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=list(SETS)[:-1], help=f"of {', '.join(SETS)}; or instances")
    parser.add_argument("--seconds", type=float, help="in place of each set's own")
    parser.add_argument("--no-plain", action="store_true", help="leave the plain model out, which halves the time")
    parser.add_argument("--plant", type=int, metavar="STEPS", help="take a generated plant with shifts instead")
    options = parser.parse_args()
    if options.plant:
        large_plant(options.plant, options.seconds or 50)
        return
    instances = public_instances()
    with scratch_installation() as folder:
        django.setup()
        command("import", write_tables({"locations": [["code"], ["P"]]}, folder / "first"))
        for name in options.sets:
            pattern, seconds = SETS.get(name, (name, 10))
            chosen = [one for one in instances.values() if re.fullmatch(pattern, one.name)]
            found = [measure(one, options.seconds or seconds, folder, not options.no_plain) for one in chosen]
            above = [
                fmean(row[n] / one.best_known - 1 for row, one in zip(found, chosen, strict=True)) for n in range(3)
            ]
            shares = "rule {:.2%}, plain {:.2%}, Fillrate {:.2%}".format(*above)
            of_rule = "plain {:.0%}, Fillrate {:.0%}".format(*(fmean(row[n] / row[0] for row in found) for n in (1, 2)))
            print(
                f"== {name}, {len(chosen)} instances. Above the best known: {shares}. Of the rule's: {of_rule}",
                flush=True,
            )


if __name__ == "__main__":
    main()
