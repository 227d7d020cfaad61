from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from common.methods.amounts import figure
from common.methods.arrays import ratio
from common.methods.errors import Refused
from studies.methods import projects as method
from studies.planning.frame import GROUPS, Bar, Result, Sheet, column, study
from studies.planning.inputs import Grid, Input, Number, Row

EXAMPLE = """Activity,After,Time,Optimistic,Pessimistic,Crash time,Extra cost to crash
Design,,4,3,7,3,1500
Permits,Design,6,4,12,,
Racking,Design,8,7,11,5,5400
Floor,Permits,3,2,4,2,2200
Install,"Floor, Racking",4,3,6,2,5000
Training,Design,2,,,,
Move,"Install, Training",2,1,4,1,4000"""


def _ordered(activities: list[Row]) -> tuple[list[Row], list[list[int]]]:
    by_name, before = {row["name"]: row for row in activities}, {}
    for name, row in by_name.items():
        parts = [part.strip() for part in (row["after"] or "").replace(";", ",").split(",")]
        before[name] = [word for part in parts for word in ([part] if part in by_name else part.split())]
        if unknown := [word for word in before[name] if word not in by_name]:
            raise Refused(f"{name} comes after {unknown[0]!r}, which is not an activity.")
    try:
        order = list(TopologicalSorter(before).static_order())
    except CycleError as error:
        raise Refused(f"These activities wait for each other: {' → '.join(error.args[1])}.") from None
    return [by_name[name] for name in order], [[order.index(first) for first in before[name]] for name in order]


@study(
    "project",
    "Project",
    "How long will it take, how sure is that, and what does finishing sooner cost?",
    GROUPS[2],
    [
        Grid(
            "activities",
            "Activities",
            EXAMPLE,
            columns=[
                Input("name", "Activity"),
                Input("after", "After", optional=True),
                Number("time", "Time", most=1e6),
                Number("optimistic", "Optimistic", optional=True, most=1e6),
                Number("pessimistic", "Pessimistic", optional=True, most=1e6),
                Number("crash_time", "Crash time", optional=True, most=1e6),
                Number("crash_cost", "Extra cost to crash", default=0),
            ],
            most_rows=500,
            help="Time is the most likely one. The last four columns may be empty.",
        ),
        Number("deadline", "Deadline", 18, optional=True),
    ],
)
def run(*, activities: list[Row], deadline: float | None) -> Result:
    rows, before = _ordered(activities)
    names, likely = [row["name"] for row in rows], column(rows, "time")
    low, high = (
        np.where(np.isnan(given := column(rows, name)), likely, given) for name in ("optimistic", "pessimistic")
    )
    if (wrong := (low > likely) | (high < likely) | (column(rows, "crash_time") > likely)).any():
        raise Refused(
            f"{names[wrong.argmax()]}: optimistic and crash times cannot be above its time, nor pessimistic below."
        )
    time, variance = method.pert(low, likely, high)
    plan, shortest = method.critical_path(time, variance, before), np.fmin(column(rows, "crash_time"), time)
    path = [names[at] for at in plan.path]
    advice = f"It takes {figure(plan.length)}. Watch the critical path: {' → '.join(path)}."
    figures: dict[str, Any] = {
        "length": plan.length,
        "sigma": plan.sigma,
        "critical_path": path,
        "slack": dict(zip(names, plan.slack, strict=True)),
    }
    times = time, plan.start, plan.start + time, plan.start + plan.slack, plan.start + plan.slack + time, plan.slack
    header = [
        "Activity",
        "Expected time",
        "Earliest start",
        "Earliest finish",
        "Latest start",
        "Latest finish",
        "Slack",
    ]
    sheets = [Sheet("Schedule", header, zip(names, *times, strict=True))]
    if deadline is not None:
        figures["probability"] = plan.chance_by(deadline)
        advice += f" The chance of finishing by {figure(deadline)} is {plan.chance_by(deadline):.0%}."
        fastest = method.critical_path(shortest, variance, before).length
        if deadline < fastest - 1e-9:
            advice += f" Even with everything crashed it takes {figure(fastest)}."
        elif deadline < plan.length:
            slope = ratio(column(rows, "crash_cost"), time - shortest)
            cut = method.crash(time, shortest, slope, before, deadline)
            figures["crash_cost"] = float(cut @ slope)
            advice += f" Crashing to that deadline costs {figure(figures['crash_cost'], 2)}."
            cuts = [(names[at], cut[at], slope[at], cut[at] * slope[at]) for at in np.flatnonzero(cut > 1e-9)]
            sheets.append(Sheet("Least-cost crashing", ["Activity", "Cut by", "Cost a period", "Cost"], cuts))
    return Result(
        advice, figures, sheets, gantt=[Bar(*row) for row in zip(names, plan.start, time, plan.slack, strict=True)]
    )
