from typing import Any

import numpy as np
from django.utils import timezone

from common.documents.charts import Chart, Series
from common.methods.amounts import figure
from common.methods.arrays import Floats
from common.methods.errors import Refused
from common.methods.wording import counted
from common.models import User
from inventory.models import Item, ItemLocation
from inventory.selectors.prices import PriceList
from manufacturing.selectors.explosion import explode
from studies.methods.life_cycle import Factory, Life, life_curve, simulate
from studies.planning.frame import GROUPS, Result, Sheet, column, other_columns, study
from studies.planning.inputs import Grid, Input, Number, Row
from studies.selectors.company import item_facts

LONGEST_LIFE = 520
PRODUCTS = (
    "Product,Launch week,Ramp weeks,Mature weeks,Decline weeks,Units a week\nMark 1,0,10,30,12,40\n"
    "Mark 2,42,10,30,12,52"
)
PARTS = """Part,Cost,Lead weeks,Safety weeks,Mark 1,Mark 2
Motor,140,12,4,1,1
Casing 1,85,8,6,1,0
Casing 2,70,8,6,0,1
Board 1,55,14,8,1,0
Board 2,48,14,8,0,1
Seal,6,4,16,2,2"""


def _weeks(name: str, label: str, example: int | None = None, most: int = 104) -> Number:
    return Number(name, label, example, whole=True, most=most, default=0)


def _forecast(products: list[Row], weekly: list[Row] | None) -> Floats:
    names = [row["name"] for row in products]
    if unknown := [name for name in other_columns(weekly, "week") if name not in names] if weekly else []:
        raise Refused(f"The weekly forecast has a column {unknown[0]!r}, which is not a product.")
    curves = []
    for row in products:
        curve = life_curve(row["launch"], row["ramp"], row["mature"], row["decline"], row["volume"])
        if weekly and row["name"] in weekly[0]:
            curve = np.bincount([one["week"] for one in weekly], column(weekly, row["name"])).astype(float)
        if not curve.any() or len(curve) > LONGEST_LIFE:
            raise Refused(f"{row['name']} needs some demand, ending within {LONGEST_LIFE} weeks.")
        curves.append(curve)
    return np.array([np.pad(curve, (0, max(map(len, curves)) - len(curve))) for curve in curves])


def _weekly(life: Life) -> tuple[Sheet, Chart]:
    money = {
        "Parts": life.parts_value,
        "On order": life.on_order_value,
        "In process": life.in_process_value,
        "Finished": life.finished_value,
    }
    active = np.flatnonzero(life.ordered_value + life.orders.sum(axis=0) + life.shipped.sum(axis=0) > 1e-6)
    shown = slice(active[0], active[-1] + 2) if len(active) else slice(0, 1)
    weeks = (np.arange(len(life.committed)) - life.lead_in)[shown]
    flows = [series.sum(axis=0) for series in (life.orders, life.shipped, life.started)]
    columns = [np.round(series[shown], 2) for series in (*flows, life.ordered_value, *money.values())]
    return (
        Sheet(
            "Week by week",
            ["Week", "Orders", "Shipped", "Builds started", "Material ordered", *money],
            zip(weeks, *columns, strict=True),
        ),
        Chart(
            "Committed inventory by week",
            list(map(str, weeks)),
            [Series(name, part[shown], "bar", at) for at, (name, part) in enumerate(money.items())],
            "At cost",
            "Week",
            stacked=True,
        ),
    )


def fill(user: User, where: ItemLocation) -> dict[str, Any]:
    """The item's bought parts, and its next year's forecast as if its life ended there."""
    facts, today, name = item_facts(user, where), timezone.localdate(), where.item.sku
    usage: dict[Item, float] = {}
    for row in explode(where.item, today)[0]:
        if row.item.source == "buy":
            usage[row.item] = usage.get(row.item, 0) + float(row.total)
    if not usage:
        raise Refused(f"{where.item} has no bought parts in its bill.")
    prices = PriceList(item.pk for item in usage)
    parts = [
        {
            "name": item.sku,
            "cost": prices.stock_cost(item.pk) or 0,
            "lead_time": -(-prices.usual(item.pk).lead_time_days // 7),
            "safety_weeks": 4,
            name: n,
        }
        for item, n in usage.items()
    ]
    weekly = facts.forecasts.weekly(today, 52)[facts.rows].sum(axis=0)
    forecast = [{"week": week, name: n} for week, n in enumerate(weekly)]
    return {
        "products": [{"name": name}],
        "parts": parts,
        "forecast": forecast,
        "build_time": -(-int(facts.lead_time_days) // 7),
    }


@study(
    "life_cycle",
    "Product life cycle",
    "Over a product's life, how late will orders be, how much money is committed, and what is written off?",
    GROUPS[0],
    [
        Grid(
            "products",
            "Products",
            PRODUCTS,
            columns=[
                Input("name", "Product"),
                _weeks("launch", "Launch week", most=LONGEST_LIFE),
                _weeks("ramp", "Ramp weeks"),
                _weeks("mature", "Mature weeks", most=LONGEST_LIFE),
                _weeks("decline", "Decline weeks"),
                Number("volume", "Units a week", default=0, most=1e7),
            ],
            most_rows=20,
        ),
        Grid(
            "parts",
            "Parts, and how many each product uses",
            PARTS,
            columns=[
                Input("name", "Part"),
                Number("cost", "Cost"),
                _weeks("lead_time", "Lead weeks"),
                Number("safety_weeks", "Safety weeks", most=104, default=0),
            ],
            others=Number("", "", default=0, most=1e6),
            most_rows=1000,
        ),
        _weeks("build_time", "Build time, weeks", 2, 26),
        _weeks("quoted", "Quoted availability, weeks", 4, 52),
        _weeks("transit", "Transit, weeks", 1, 26),
        Number("finished_weeks", "Finished safety stock, weeks", 2, most=104, default=0),
        Number("actual", "Orders as a share of forecast", 1.15, most=10, default=1),
        Number("noise", "Weekly variation", 0.25, most=2, default=0, help="Standard deviation over the mean."),
        Number("seed", "Random seed", whole=True, most=1e9, default=1),
        Number("consignment", "Demonstration stock, in money", default=0),
        Number("margin", "Profit as a share of cost", above=0, most=10, default=0.2),
        Grid(
            "forecast",
            "Or a forecast by week",
            optional=True,
            columns=[_weeks("week", "Week", most=LONGEST_LIFE)],
            others=Number("", "", default=0, most=1e7),
            most_rows=LONGEST_LIFE,
            help="A column under a product's name replaces its curve.",
        ),
    ],
    fill=fill,
)
def run(
    *,
    products: list[Row],
    parts: list[Row],
    forecast: list[Row] | None,
    build_time: int,
    quoted: int,
    transit: int,
    finished_weeks: float,
    actual: float,
    noise: float,
    seed: int,
    consignment: float,
    margin: float,
) -> Result:
    names = [row["name"] for row in products]
    if odd := set(names) ^ set(other_columns(parts, "name", "cost", "lead_time", "safety_weeks")):
        raise Refused(f"{min(odd)!r} must be both a product and a column of the parts.")
    usage, cost = np.array([column(parts, name) for name in names]), column(parts, "cost")
    if not usage.any(axis=1).all():
        raise Refused(f"{names[usage.any(axis=1).argmin()]} uses no parts.")
    if transit > quoted:
        raise Refused("Transit cannot take longer than the quoted availability.")
    planned = _forecast(products, forecast)
    luck = np.random.default_rng(seed).gamma(noise**-2, noise**2, planned.shape) if noise else 1
    lead_time = column(parts, "lead_time").astype(np.int64)
    factory = Factory(
        usage, cost, lead_time, column(parts, "safety_weeks"), finished_weeks, build_time, quoted - transit
    )
    life = simulate(factory, planned, planned * actual * luck)

    leftover, peak = life.committed[-1], life.committed.max() + consignment
    profit = float(life.shipped.sum(axis=1) @ usage @ cost) * margin
    on_time, latest = (life.lateness[0] / life.lateness.sum(), len(life.lateness) - 1) if len(life.lateness) else (1, 0)
    left = sorted(
        zip([row["name"] for row in parts], life.parts_left, life.parts_left * cost, strict=True),
        key=lambda row: -row[2],
    )
    left = [row for row in left if row[2] > 0.005]
    advice = f"{on_time:.0%} of units ship on time" + (
        f", and the latest is {counted(latest, 'week')} late." if latest else "."
    )
    advice += (
        f" Provide for {figure(peak, 0)} of committed inventory and a write-off of {figure(leftover + consignment, 0)}."
    )
    advice += f" To cut that, lower the safety stock of {left[0][0]} first." if left else ""
    weekly, chart = _weekly(life)
    figures = {
        "on_time_share": on_time,
        "most_weeks_late": latest,
        "peak_committed": peak,
        "write_off": leftover + consignment,
    }
    figures["write_off_share_of_profit"] = (leftover + consignment) / profit if profit else None
    return Result(
        advice,
        figures,
        [
            Sheet(
                "Lateness",
                ["Weeks late", "Units"],
                [(weeks, units) for weeks, units in enumerate(life.lateness) if units],
            ),
            Sheet(
                "Left at the end of life",
                ["What", "Units", "Value", "% of profit"],
                [
                    (*row, 100 * row[2] / profit if profit else None)
                    for row in [
                        *left,
                        ("Finished goods", None, life.finished_value[-1]),
                        ("Demonstration stock", None, consignment),
                    ]
                ],
            ),
            weekly,
        ],
        chart,
    )
