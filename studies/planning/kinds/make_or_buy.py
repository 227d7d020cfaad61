from typing import Any

import numpy as np

from common.documents.charts import Chart, Series
from common.methods.amounts import figure
from common.models import User
from inventory.models import ItemLocation
from studies.planning.frame import GROUPS, Result, Sheet, study
from studies.planning.inputs import Number
from studies.selectors.company import item_facts


def fill(user: User, where: ItemLocation) -> dict[str, Any]:
    facts = item_facts(user, where)
    return {"volume": 12 * facts.monthly[facts.rows].sum(), f"{where.item.source}_unit": facts.unit_cost}


@study(
    "make_or_buy",
    "Make or buy",
    "From what volume does making it pay?",
    GROUPS[0],
    [
        Number("volume", "Units a year", 5200),
        Number("make_fixed", "Making: fixed cost a year", 48_000, default=0),
        Number("make_unit", "Making: cost a unit", 21),
        Number("buy_fixed", "Buying: fixed cost a year", 3000, default=0),
        Number("buy_unit", "Buying: landed cost a unit", 32.5),
    ],
    fill=fill,
)
def run(*, volume: float, make_fixed: float, make_unit: float, buy_fixed: float, buy_unit: float) -> Result:
    crossing = (make_fixed - buy_fixed) / (buy_unit - make_unit) if buy_unit != make_unit else 0
    volumes = np.unique([0, volume, max(crossing, 0), 1.5 * max(volume, crossing)])
    making, buying = make_fixed + make_unit * volumes, buy_fixed + buy_unit * volumes
    saving = (buying - making)[volumes == volume][0]
    choice = "make" if saving > 0 else "buy"
    turn = f"The two break even at {figure(crossing)} units a year." if crossing > 0 else "No volume changes that."
    return Result(
        f"{choice.capitalize()} it: that is {figure(abs(saving), 2)} a year cheaper. {turn}",
        {"choice": choice, "saving": abs(saving), "break_even": crossing if crossing > 0 else None},
        [Sheet("Cost a year", ["Volume", "Make", "Buy"], zip(volumes, making, buying, strict=True))],
        Chart(
            "Yearly cost by volume",
            [],
            [Series("Make", making, x=volumes), Series("Buy", buying, x=volumes, colour="accent", dashed=True)],
            "Cost a year",
            "Units a year",
        ),
    )
