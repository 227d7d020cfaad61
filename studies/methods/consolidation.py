"""What holding stock in fewer places, or sharing it between them, does to its amount."""

import numpy as np

from common.methods.arrays import Floats


def pooled_sigma(sigma: Floats, correlation: float = 0) -> float:
    """The deviation of the sum, where every pair of sites has the same correlation."""
    return float(np.sqrt(max((1 - correlation) * (sigma**2).sum() + correlation * sigma.sum() ** 2, 0)))


def square_root_rule(total_stock: float, sites_now: int, sites: Floats) -> Floats:
    """Total stock at each number of equal sites: it goes with the square root of their number."""
    return total_stock * np.sqrt(sites / sites_now)


def throughput_curve(throughput: Floats, stock: Floats) -> tuple[float, float]:
    """Fit stock = a x throughput^b by least squares on logarithms, and return (a, b)."""
    power, log_scale = np.polyfit(np.log(throughput), np.log(stock), 1)
    return float(np.exp(log_scale)), float(power)


def cross_filled(demand: Floats, sigma: Floats, fill_rate: float) -> tuple[Floats, Floats]:
    """Each site's effective demand and deviation when what one cannot fill goes evenly to the others."""
    passed = (1 - fill_rate) / (len(demand) - 1)
    variance = fill_rate**2 * (sigma**2 + passed**2 * ((sigma**2).sum() - sigma**2))
    return fill_rate * demand + passed * (demand.sum() - demand), np.sqrt(variance)
