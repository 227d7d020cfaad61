import numpy as np

from common.documents.charts import Chart, Series
from studies.planning.frame import GROUPS, Result, Sheet, column, study
from studies.planning.inputs import Grid, Input, Number, Row


@study(
    "productivity",
    "Productivity and return",
    "Is each input yielding more than before, and did the investment pay?",
    GROUPS[3],
    [
        Number("output_before", "Output before", 2_400_000, above=0, help="In money or units."),
        Number("output", "Output now", 2_750_000, above=0),
        Grid(
            "inputs",
            "Inputs, in money",
            "Input,Before,Now\nLabour,620000,655000\nMaterials,980000,1150000\nOverhead,310000,325000",
            columns=[Input("name", "Input"), Number("before", "Before", above=0), Number("now", "Now", above=0)],
        ),
        Number("investment", "Cost of the project", 90_000, above=0, optional=True),
        Number("gain", "Gain from the project", 130_000, default=0),
    ],
)
def run(*, output_before: float, output: float, inputs: list[Row], investment: float | None, gain: float) -> Result:
    names = [*(row["name"] for row in inputs), "All inputs"]
    before, now = (
        made / np.append(used := column(inputs, when), used.sum())
        for made, when in ((output_before, "before"), (output, "now"))
    )
    change = now / before - 1
    weakest = int(change[:-1].argmin())
    advice = (
        f"Multi-factor productivity changed by {change[-1]:+.1%}. "
        f"Look first at {names[weakest]}, at {change[weakest]:+.1%}."
    )
    roi = (gain - investment) / investment if investment else None
    return Result(
        advice + ("" if roi is None else f" The project returned {roi:.0%} on its cost."),
        {
            "multi_factor": now[-1],
            "single_factor": dict(zip(names[:-1], now, strict=False)),
            "change": change[-1],
            "roi": roi,
        },
        [
            Sheet(
                "Output for each unit of input",
                ["Input", "Before", "Now", "Change, %"],
                zip(names, before, now, 100 * change, strict=True),
            )
        ],
        Chart("Change in productivity", names, [Series("Change", 100 * change, "bar")], "%"),
    )
