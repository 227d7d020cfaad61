import numpy as np

from common.documents.charts import Chart, Series
from common.methods.amounts import figure
from studies.methods.rosters import fewest_workers, patterns
from studies.planning.frame import GROUPS, Result, Sheet, study
from studies.planning.inputs import Number

DAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]


@study(
    "roster",
    "Days-off roster",
    "How few people can cover the week, with their days off in a row?",
    GROUPS[2],
    [
        *(
            Number(day.lower(), f"Needed on {day}", n, whole=True, most=10_000)
            for day, n in zip(DAYS, [11, 9, 9, 10, 12, 6, 4], strict=True)
        ),
        Number("days_off", "Days off in a row", whole=True, least=1, most=4, default=2),
    ],
)
def run(*, days_off: int, **by_day: int) -> Result:
    needed = np.array([by_day[day.lower()] for day in DAYS], float)
    people, works = fewest_workers(needed, days_off), patterns(days_off)
    present = people @ works
    rows = [
        [f"{DAYS[p][:3]}–{DAYS[(p + days_off - 1) % 7][:3]} off", people[p], *(people[p] * works[p])]
        for p in np.flatnonzero(people)
    ]
    rows += [["At work", people.sum(), *present], ["Spare", None, *(present - needed)]]
    return Result(
        f"Employ {people.sum():,} on the patterns below. "
        f"That leaves {figure(present.sum() - needed.sum())} spare days a week.",
        {"workers": people.sum(), "at_work": present, "by_first_day_off": dict(zip(DAYS, people, strict=True))},
        [Sheet("Roster", ["Pattern", "People", *(day[:3] for day in DAYS)], rows)],
        Chart(
            "People at work against need",
            DAYS,
            [Series("At work", present, "bar"), Series("Needed", needed, "points", "warn")],
            "People",
        ),
    )
