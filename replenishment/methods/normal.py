"""The standard normal loss function and its inverse."""

import numpy as np
from scipy.special import ndtr

from common.methods.arrays import Floats


def normal_loss(k: Floats) -> Floats:
    """Return G(k) = pdf(k) - k (1 - cdf(k)), the expected excess of a standard normal over k."""
    return np.exp(-k * k / 2) / np.sqrt(2 * np.pi) - k * ndtr(-k)


def inverse_normal_loss(loss: Floats) -> Floats:
    """Return the k at which G(k) = `loss`, by Newton's method on log G, which is concave."""
    loss = np.maximum(loss, 1e-12)
    k = np.where(loss > 1, -loss, 0.0)
    for _ in range(12):
        value = normal_loss(k)
        k = np.minimum(k + np.log(value / loss) * value / ndtr(-k), 8.0)
    return k
