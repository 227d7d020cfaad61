import numpy as np

from common.methods.arrays import Floats, ratio


def economic_order_quantity(annual_demand: Floats, order_cost: Floats, holding_cost: Floats) -> Floats:
    """Return sqrt(2 A Co / H), the lot that minimises ordering plus holding cost.

    `holding_cost` is money per unit per year and must be positive.
    """
    return np.sqrt(2 * annual_demand * order_cost / holding_cost)


def yearly_cost(lot: Floats, annual_demand: Floats, order_cost: Floats, holding_cost: Floats) -> Floats:
    """Return A Co / Q + H Q / 2. Over A x unit cost it is the stocking rate s, and c (1 + s) the effective cost."""
    return ratio(annual_demand * order_cost, lot) + holding_cost * lot / 2


def monthly_bucket(annual_demand: Floats, order_cost: Floats, holding_cost: Floats) -> Floats:
    """The cheapest of one to twelve whole months of demand."""
    lots = np.arange(1, 13)[:, None] * annual_demand / 12
    return lots[yearly_cost(lots, annual_demand, order_cost, holding_cost).argmin(axis=0), np.arange(lots.shape[1])]


def production_lot(economic: Floats, annual_demand: Floats, annual_output: Floats) -> Floats:
    """The economic lot times sqrt(p / (p - d)), for a lot that is used while it is made. Output must exceed demand."""
    return economic * np.sqrt(ratio(annual_output, np.maximum(annual_output - annual_demand, 0), otherwise=1))


def best_tier(annual_demand: float, order_cost: float, holding_rate: float, tiers: Floats) -> float:
    """The lot with least yearly cost, purchases included. `tiers` are rising rows of (from, price, setup charge)."""
    least, price, setup = tiers.T
    lots = economic_order_quantity(np.array(annual_demand), order_cost + setup, np.maximum(price * holding_rate, 1e-9))
    lots = np.clip(
        np.minimum(lots, annual_demand), np.maximum(least, 1), np.maximum(np.append(least[1:] - 1, np.inf), least)
    )
    cost = annual_demand * price + yearly_cost(lots, np.array(annual_demand), order_cost + setup, price * holding_rate)
    return float(lots[cost.argmin()])
