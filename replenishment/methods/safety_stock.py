import numpy as np

from common.methods.arrays import Floats, ratio
from replenishment.methods.normal import inverse_normal_loss

# No finite stock fills every demand.
HIGHEST_TARGET = 0.9999


def fill_rate_safety_stock(target: Floats, order_quantity: Floats, sigma: Floats) -> Floats:
    """Return k sigma, where G(k) = (1 - target) Q / sigma and k is at least 0.

    `sigma` is the deviation of the forecast's error over the time that the stock must cover.
    """
    loss = ratio((1 - np.minimum(target, HIGHEST_TARGET)) * order_quantity, sigma, otherwise=1.0)
    return np.maximum(inverse_normal_loss(loss), 0) * sigma
