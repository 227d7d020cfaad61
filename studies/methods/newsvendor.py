"""One buy for one season. `gain` is the profit on a unit sold, and `loss` the loss on one left over."""

import numpy as np
from scipy.special import ndtri

from common.methods.arrays import Floats
from replenishment.methods.normal import normal_loss


def critical_ratio(gain: float, loss: float) -> float:
    """The best quantity is the smallest at which P(demand <= quantity) reaches gain / (gain + loss)."""
    return gain / (gain + loss)


def normal_quantity(gain: float, loss: float, mean: float, sigma: float) -> float:
    return max(mean + float(ndtri(critical_ratio(gain, loss))) * sigma, 0)


def normal_profit(quantity: Floats, gain: float, loss: float, mean: float, sigma: float) -> Floats:
    sold = mean - sigma * normal_loss((quantity - mean) / sigma) if sigma else np.minimum(quantity, mean)
    return gain * sold - loss * (quantity - sold)


def discrete_quantity(gain: float, loss: float, demand: Floats, chance: Floats) -> float:
    """`demand` is in rising order."""
    return float(demand[np.argmax(np.cumsum(chance) >= critical_ratio(gain, loss) - 1e-12)])


def payoffs(quantity: Floats, demand: Floats, gain: float, loss: float) -> Floats:
    """Profit, with a row for each quantity and a column for each demand."""
    sold = np.minimum(quantity[:, None], demand)
    return gain * sold - loss * (quantity[:, None] - sold)
