import numpy as np

from common.documents.charts import Chart, Series
from common.methods.amounts import figure
from common.methods.arrays import Floats, ratio
from common.methods.errors import Refused
from studies.methods import linear
from studies.planning.frame import GROUPS, Result, Sheet, column, other_columns, study
from studies.planning.inputs import Choice, Grid, Input, Number, Row

SENSES = {"<=": 1, ">=": -1, "=": 0}
MOST = 60


def _graph(p: linear.Programme, best: Floats, names: list[str], rows: list[str]) -> Chart:
    crossings = ratio(p.limit[:, None], p.uses)
    far = np.maximum(np.maximum(crossings.max(axis=0), best), 1) * 1.1
    region = linear.corners(p, far)
    outline = np.vstack([region, region[:1]])
    series = []
    for at, name in enumerate(rows):
        ends = linear.corners(linear.Programme(p.objective, p.uses[[at]], np.array([0]), p.limit[[at]]), far)
        series.append(Series(name, ends[:, 1], x=ends[:, 0], colour=at + 1, dashed=True))
    series += [
        Series("Feasible region", outline[:, 1], x=outline[:, 0], markers=True),
        Series("Best plan", best[1:], "points", "bad", x=best[:1]),
    ]
    return Chart("The feasible region and the best plan", [], series, names[1], names[0], height=360)


@study(
    "linear_programme",
    "Product mix",
    "Which mix earns most, or costs least, within your limits? Any linear programme fits.",
    GROUPS[2],
    [
        Choice("goal", "Goal", choices=["maximise", "minimise"], default="maximise"),
        Grid(
            "variables",
            "Variables",
            "Name,Per unit\nBooster pumps,95\nSump pumps,60",
            columns=[Input("name", "Name"), Number("objective", "Per unit", least=-1e12)],
            most_rows=MOST,
            help="What each unit earns or costs. No variable goes below zero.",
        ),
        Grid(
            "constraints",
            "Constraints",
            "Name,Relation,Limit,Booster pumps,Sump pumps\nMachining hours,<=,300,2.5,1\n"
            "Assembly hours,<=,240,1.5,1.5\nMotors,<=,150,1,0",
            columns=[
                Input("name", "Name"),
                Choice("relation", "Relation", choices=list(SENSES)),
                Number("limit", "Limit", least=-1e12),
            ],
            others=Number("", "", least=-1e12, default=0),
            most_rows=MOST,
            help="Add a column for each variable, under its name, with what one unit uses.",
        ),
    ],
)
def run(*, goal: str, variables: list[Row], constraints: list[Row]) -> Result:
    names, rows = [row["name"] for row in variables], [row["name"] for row in constraints]
    if unknown := [name for name in other_columns(constraints, "name", "relation", "limit") if name not in names]:
        raise Refused(f"The constraints have a column {unknown[0]!r}, which is not among the variables.")
    if clash := {"name", "relation", "limit"} & {name.lower() for name in names}:
        raise Refused(f"A variable cannot be called {clash.pop()!r}.")
    sign, objective = 1 if goal == "maximise" else -1, column(variables, "objective")
    uses = np.array([[row.get(name, 0) for name in names] for row in constraints], float)
    p = linear.Programme(
        sign * objective, uses, np.array([SENSES[row["relation"]] for row in constraints]), column(constraints, "limit")
    )
    best = linear.solve(p, names, rows)
    prices, ranges = sign * best.shadow_price, np.sort(sign * best.objective_range, axis=1)
    plan = ", ".join(
        f"{figure(value)} {name}" for name, value in zip(names, best.values, strict=True) if value > linear.TINY
    )
    advice = f"Choose {plan or 'nothing'}, for a total of {figure(sign * best.total, 2)}."
    if np.abs(prices).max() > linear.TINY:
        tightest = int(np.abs(prices).argmax())
        advice += f" Each further unit of {rows[tightest]} changes that by {figure(prices[tightest])}."
    by_row = {"slack": best.slack, "shadow_prices": prices, "limit_ranges": best.limit_range}
    by_variable = {"values": best.values, "reduced_costs": sign * best.reduced_cost, "objective_ranges": ranges}
    return Result(
        advice,
        {"objective": sign * best.total}
        | {key: dict(zip(rows, values, strict=True)) for key, values in by_row.items()}
        | {key: dict(zip(names, values, strict=True)) for key, values in by_variable.items()},
        [
            Sheet(
                "Variables (a dash is no limit)",
                ["Name", "Quantity", "Per unit", "Reduced cost", "Plan holds from", "To"],
                zip(names, best.values, objective, np.round(sign * best.reduced_cost, 9), *ranges.T, strict=True),
            ),
            Sheet(
                "Constraints",
                ["Name", "Limit", "Slack", "Shadow price", "Price holds from", "To"],
                zip(rows, p.limit, np.round(best.slack, 9), prices, *best.limit_range.T, strict=True),
            ),
        ],
        _graph(p, best.values, names, rows)
        if len(names) == 2
        else Chart("The best plan", names, [Series("Quantity", best.values, "bar")], "Quantity"),
    )
