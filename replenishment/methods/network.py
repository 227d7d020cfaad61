"""Stocking rules by order lines a year, and the stock that a set of locations would need."""

from dataclasses import dataclass

import numpy as np
import scipy

from common.methods.arrays import Bools, Floats, Ints, ratio, sum_by
from replenishment.methods.order_quantity import economic_order_quantity


@dataclass(frozen=True)
class LineRules:
    """Lines a year that an item needs to be stocked at all, to be stocked beyond the master, and at one location."""

    to_stock: float
    to_distribute: float
    at_location: float


def stocked_where(item: Ints, lines: Floats, at_master: Bools, rules: LineRules) -> tuple[Bools, Bools]:
    """For rows of (item number, yearly lines): whether the item is stocked at all, and whether at this row."""
    total = sum_by(item, lines)[item] + 1e-9
    anywhere = total >= rules.to_stock
    return anywhere, anywhere & (at_master | ((total >= rules.to_distribute) & (lines + 1e-9 >= rules.at_location)))


@dataclass(frozen=True)
class Markets:
    """One row for each item at each place where it is sold. Demand is monthly and lead time in months."""

    item: Ints
    #: The candidate site that would serve the row.
    site: Ints
    demand: Floats
    variance: Floats
    lines: Floats
    unit_cost: Floats
    lead_time: Floats
    order_cost: Floats
    holding_rate: Floats


@dataclass(frozen=True)
class Tally:
    """Totals by site; money at cost. `pooled_safety` is the safety stock if one site held everything."""

    items: Floats
    lines: Floats
    demand: Floats
    cycle_stock: Floats
    safety_stock: Floats
    receipts: Floats
    pooled_safety: float
    unstocked_items: int
    unstocked_lines: float


def tally(markets: Markets, sites: int, master: int, rules: LineRules, service_level: float) -> Tally:
    """Each site orders its own economic lot, Q, and holds Q / 2 + k sqrt(L) sigma.

    Variances add within a site, so fewer sites need less safety stock: the pooling effect.
    """
    m, k = markets, max(float(scipy.special.ndtri(service_level)), 0)
    cells, cell = np.unique(m.item * sites + m.site, return_inverse=True)
    anywhere, here = stocked_where(cells // sites, sum_by(cell, m.lines), cells % sites == master, rules)
    kept = anywhere[cell]

    def stock(key: Ints) -> tuple[Ints, dict[str, Floats]]:
        keys, first, group = np.unique(key[kept], return_index=True, return_inverse=True)
        yearly, variance, lines = (sum_by(group, v[kept], len(keys)) for v in (m.demand * 12, m.variance, m.lines))
        cost, holding = m.unit_cost[kept][first], (m.unit_cost * m.holding_rate)[kept][first]
        lot = economic_order_quantity(yearly, m.order_cost[kept][first], np.where(holding > 0, holding, 1))
        lot = np.clip(lot, np.minimum(1, yearly), yearly)
        return keys % sites, {
            "items": np.ones(len(keys)),
            "lines": lines,
            "demand": yearly * cost,
            "cycle_stock": lot / 2 * cost,
            "safety_stock": k * np.sqrt(m.lead_time[kept][first] * variance) * cost,
            "receipts": ratio(yearly, lot),
        }

    site, figures = stock(m.item * sites + np.where(here[cell], m.site, master))
    return Tally(
        **{name: sum_by(site, values, sites) for name, values in figures.items()},
        pooled_safety=float(stock(m.item * sites)[1]["safety_stock"].sum()),
        unstocked_items=len(np.unique(m.item[~kept])),
        unstocked_lines=float(m.lines[~kept].sum()),
    )
