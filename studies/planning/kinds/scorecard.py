from typing import Any

import numpy as np
from django.utils import timezone

from common.documents.charts import Chart, Series
from common.methods.arrays import ratio
from common.methods.errors import Refused
from common.models import User
from inventory.selectors.counts import record_accuracy
from inventory.selectors.punctuality import punctuality
from studies.planning.frame import GROUPS, Result, Sheet, column, study
from studies.planning.inputs import Choice, Grid, Input, Number, Row


def fill(user: User) -> dict[str, Any]:
    """The results are the company's; the goals are suggestions to change."""
    vendors, counts, rows = punctuality(timezone.localdate()).values(), record_accuracy(user)[-12:], []
    if vendors:
        on_time = sum(v.on_time_share * v.lines for v in vendors) / sum(v.lines for v in vendors)
        late = sum(v.mean_delay * v.lines for v in vendors) / sum(v.lines for v in vendors)
        rows += [
            ("Receipts on time, %", "Suppliers", 95, 100 * on_time, "higher"),
            ("Mean delay, days", "Suppliers", 1, late, "lower"),
        ]
    if counts:
        rows.append(
            (
                "Exact counts, %",
                "Stock",
                95,
                100 * sum(m.exact for m in counts) / sum(m.counts for m in counts),
                "higher",
            )
        )
    if not rows:
        raise Refused("There are no receipts or cycle counts to score yet.")
    return {"goals": [dict(zip(("name", "area", "goal", "result", "better"), row, strict=True)) for row in rows]}


@study(
    "scorecard",
    "Scorecard",
    "How do results stand against goals?",
    GROUPS[3],
    [
        Grid(
            "goals",
            "Goals",
            "Measure,Area,Goal,Result,Better\nStock turns,Finance,8,6.1,higher\nFill rate,Customers,97,95.5,higher\n"
            "Returns a month,Customers,12,20,lower\nSetup minutes,Processes,25,41,lower\n"
            "People cross-trained,Learning,30,21,higher",
            columns=[
                Input("name", "Measure"),
                Input("area", "Area"),
                Number("goal", "Goal"),
                Number("result", "Result"),
                Choice("better", "Better", choices=["higher", "lower"], default="higher"),
            ],
        )
    ],
    fill=fill,
    needs_item=False,
)
def run(*, goals: list[Row]) -> Result:
    names, areas = [row["name"] for row in goals], np.array([row["area"] for row in goals])
    goal, result = column(goals, "goal"), column(goals, "result")
    score = np.where([row["better"] == "higher" for row in goals], ratio(result, goal, 1), ratio(goal, result, 1))
    means = {area: score[areas == area].mean() for area in dict.fromkeys(areas.tolist())}
    worst = int(score.argmin())
    return Result(
        "Every goal is met."
        if score[worst] >= 1
        else f"Work first on {names[worst]}, which is at {score[worst]:.0%} of its goal.",
        {"scores": dict(zip(names, score, strict=True)), "areas": means},
        [
            Sheet(
                "Scores",
                ["Measure", "Area", "Goal", "Result", "Score, %"],
                zip(names, areas, goal, result, 100 * score, strict=True),
            )
        ],
        Chart(
            "Mean score by area",
            list(means),
            [
                Series("Mean score", [100 * mean for mean in means.values()], "bar"),
                Series("Goal", [100] * len(means), colour="warn", dashed=True),
            ],
            "% of goal",
        ),
    )
