"""How well a process fits its specification."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, ndtr, ndtri

from common.methods.arrays import Floats
from quality.methods.shewhart import Samples, spread_constants

CONFIDENCE = 0.95
CAPABLE = 1.33
_TAIL = (1 - CONFIDENCE) / 2


@dataclass(frozen=True)
class Index:
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Fit:
    """The indices and the expected parts per million, for one estimate of sigma."""

    sigma: float
    potential: Index | None = None
    lower: float | None = None
    upper: float | None = None
    actual: Index | None = None
    ppm: float | None = None


@dataclass(frozen=True)
class Capability:
    """`within` gives Cp and Cpk; `overall`, from the standard deviation of all readings, Pp and Ppk."""

    readings: int
    mean: float
    within: Fit
    overall: Fit
    cpm: Index | None
    observed_ppm: float | None


def freedom(chart: str, samples: Samples) -> float:
    """The degrees of freedom of an s that is as precise as the chart's sigma: 1 / (2 CV²)."""
    known = np.isfinite(samples.spreads)
    mean, deviation = spread_constants(chart, samples.sizes[known])
    count = int(known.sum())
    variance = float(np.sum((deviation / mean) ** 2))
    if chart == "individuals":
        # Neighbouring moving ranges share a reading; this is their covariance over d2².
        variance += 2 * (count - 1) * (math.sqrt(3) / 2 + math.pi / 12 - 1)
    return count**2 / (2 * variance)


def _chi_square(value: float, degrees: float) -> Index:
    low, high = value * np.sqrt(chdtri(degrees, [1 - _TAIL, _TAIL]) / degrees)
    return Index(value, float(low), float(high))


def _fit(mean: float, sigma: float, n: int, degrees: float, lsl: float | None, usl: float | None) -> Fit:
    if sigma <= 0 or (lsl is None and usl is None):
        return Fit(sigma)
    lower = None if lsl is None else (mean - lsl) / (3 * sigma)
    upper = None if usl is None else (usl - mean) / (3 * sigma)
    sides = [side for side in (lower, upper) if side is not None]
    worst = min(sides)
    margin = float(ndtri(1 - _TAIL)) * math.sqrt(1 / (9 * n) + worst**2 / (2 * degrees))
    potential = _chi_square(sum(sides) / 2, degrees) if len(sides) == 2 else None
    ppm = 1e6 * sum(float(ndtr(-3 * side)) for side in sides)
    return Fit(sigma, potential, lower, upper, Index(worst, worst - margin, worst + margin), ppm)


def capability(
    readings: Floats, sigma: float, degrees: float, lsl: float | None, usl: float | None, target: float | None
) -> Capability:
    """`sigma` is the within-subgroup estimate. Without a target, Cpm aims at the middle of the specification."""
    n, mean = len(readings), float(readings.mean())
    within = _fit(mean, sigma, n, degrees, lsl, usl)
    overall = _fit(mean, float(readings.std(ddof=1)) if np.ptp(readings) else 0.0, n, n - 1, lsl, usl)
    cpm = None
    if within.potential and lsl is not None and usl is not None:
        off = ((mean - ((lsl + usl) / 2 if target is None else target)) / sigma) ** 2
        cpm = _chi_square(within.potential.value / math.sqrt(1 + off), (1 + off) ** 2 / (1 / degrees + 2 * off / n))
    outside = (readings < (-np.inf if lsl is None else lsl)) | (readings > (np.inf if usl is None else usl))
    observed = None if lsl is None and usl is None else 1e6 * float(outside.mean())
    return Capability(n, mean, within, overall, cpm, observed)


def far_from_normal(readings: Floats) -> bool:
    """Shapiro-Wilk rejects at 1%, and the shape is off by enough to matter.

    The test alone would reject any long record from a gauge that rounds.
    """
    from scipy import stats  # slow to import, and the entry page never needs it

    if len(readings) < 8 or not np.ptp(readings):
        return False
    z = (readings - readings.mean()) / readings.std()
    misshapen = abs(np.mean(z**3)) > 0.5 or abs(np.mean(z**4) - 3) > 1
    return bool(misshapen and stats.shapiro(z[:: math.ceil(len(z) / 5000)]).pvalue < 0.01)
