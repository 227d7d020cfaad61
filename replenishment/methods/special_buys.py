"""The first buy of a new part, and the last buy of one that its vendor ends."""

import numpy as np
from scipy.special import ndtri

from common.methods.arrays import Floats

#: Ten equally likely values of a standard normal.
DECILES = ndtri(np.arange(0.05, 1, 0.1))


def initial_buy_costs(
    like: Floats, lead_time: float, cost: float, holding: float, order_cost: float, goodwill: float
) -> tuple[Floats, Floats]:
    """Ten candidate quantities and the expected cost of each, from like parts' first-year monthly demand.

    Demand is lognormal. Excess costs `holding` a month over the lead time; a shortage costs goodwill and an order.
    """
    spread = np.log1p(like.var(ddof=1) / like.mean() ** 2)
    demand = lead_time * like.mean() * np.exp(DECILES * np.sqrt(spread) - spread / 2)
    over = demand[:, None] - demand
    return demand, np.where(over >= 0, over * cost * holding * lead_time, -over * cost * goodwill + order_cost).mean(
        axis=1
    )


def life_cycle(years: int, production_years: int, scrap_free_years: int, scrap_rate: float) -> Floats:
    """For years 1 on, how many years' worth of the product is still in use."""
    surviving = (1 - scrap_rate) ** np.maximum(np.arange(1, years + 1) - scrap_free_years, 0)
    return np.convolve(surviving, np.ones(production_years))[:years]


def final_buy_sigma(forecast: Floats, variation: float, correlation: float) -> float:
    """One fitted scale drives every year, so their errors may well move together."""
    return variation * float(np.sqrt((1 - correlation) * (forecast**2).sum() + correlation * forecast.sum() ** 2))


def final_buy_costs(mean: float, sigma: float, short: float, order_cost: float, excess: float) -> tuple[Floats, Floats]:
    """Ten candidate quantities and the expected cost of each. `short` and `excess` are costs a unit."""
    demand = np.maximum(mean + sigma * DECILES, 0)
    over = demand[:, None] - demand
    return demand, np.where(over >= 0, over * excess, -over * short + order_cost).mean(axis=1)
