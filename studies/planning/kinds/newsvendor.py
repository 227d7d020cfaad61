from typing import Any

import numpy as np

from common.documents.charts import Chart, Series
from common.methods.amounts import figure
from common.methods.errors import Refused
from common.models import User
from inventory.models import ItemLocation
from studies.methods import newsvendor as method
from studies.planning.frame import GROUPS, Result, Sheet, column, study
from studies.planning.inputs import Grid, Number, Row
from studies.selectors.company import item_facts


def fill(user: User, where: ItemLocation) -> dict[str, Any]:
    """The next three months are taken as the season."""
    facts = item_facts(user, where)
    mean, sigma = facts.forecasts.monthly[facts.row, :3].sum(), facts.forecasts.cumulative_sigma[facts.row, 2]
    return {
        "price": where.item.unit_price,
        "cost": facts.unit_cost,
        "salvage": 0,
        "mean": mean,
        "sigma": sigma,
        "demand": None,
    }


@study(
    "newsvendor",
    "One-time buy",
    "How many to buy for a season that will not come again?",
    GROUPS[0],
    [
        Number("price", "Selling price", 64),
        Number("cost", "Unit cost", 38),
        Number("salvage", "Value of a leftover", 15, least=-1e12, default=0),
        Number("mean", "Expected demand", 420, optional=True),
        Number("sigma", "Its standard deviation", 90, optional=True),
        Grid(
            "demand",
            "Or the chance of each demand",
            optional=True,
            columns=[Number("demand", "Demand"), Number("probability", "Probability", most=1)],
            most_rows=100,
            help="If this has rows, it is used in place of the normal demand above.",
        ),
    ],
    fill=fill,
    proposes=True,
)
def run(
    *, price: float, cost: float, salvage: float, mean: float | None, sigma: float | None, demand: list[Row] | None
) -> Result:
    gain, loss = price - cost, cost - salvage
    if gain <= 0 or loss <= 0 or not 1e-9 < method.critical_ratio(gain, loss) < 1 - 1e-9:
        raise Refused("The price must be clearly above the cost, and the cost above the value of a leftover.")
    if demand:
        rows = sorted(demand, key=lambda row: row["demand"])
        levels, chance = column(rows, "demand"), column(rows, "probability")
        if abs(chance.sum() - 1) > 1e-3:
            raise Refused(f"The probabilities add up to {figure(chance.sum(), 3)}, not 1.")
        best = method.discrete_quantity(gain, loss, levels, chance / chance.sum())
        options = levels
        expected = method.payoffs(options, levels, gain, loss) @ chance
    elif mean is None or sigma is None:
        raise Refused("Give the expected demand and its standard deviation, or the chance of each demand.")
    else:
        best = method.normal_quantity(gain, loss, mean, sigma)
        levels = np.unique(np.maximum(mean + sigma * np.arange(-2, 3), 0))
        options = np.unique([*np.maximum(mean + sigma * np.linspace(-2, 2, 9), 0), best])
        expected = method.normal_profit(options, gain, loss, mean, sigma)
    profit, share = expected[options == best][0], method.critical_ratio(gain, loss)
    return Result(
        f"Buy {figure(best)}, for an expected profit of {figure(profit, 2)}. "
        f"That covers demand at least {share:.0%} of the time.",
        {"quantity": best, "critical_ratio": share, "expected_profit": profit},
        [
            Sheet(
                "Profit for each quantity and demand",
                ["Buy", *(f"Demand {figure(level)}" for level in levels), "Expected"],
                np.column_stack([options, method.payoffs(options, levels, gain, loss), expected]),
            )
        ],
        Chart(
            "Expected profit by quantity",
            [],
            [Series("Expected profit", expected, x=options, markers=True)],
            "Expected profit",
            "Quantity",
            from_zero=False,
        ),
    )
