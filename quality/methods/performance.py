"""Capability beyond the normal case: by percentiles (ISO 22514-2), for counts, and the verdict on them all."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc, betaincinv, gammaincinv, ndtr, ndtri, stdtrit

from common.methods.arrays import Floats
from quality.methods.capability import CAPABLE, CONFIDENCE, Fit, Index, far_from_normal
from quality.methods.distributions import FEWEST_TO_FIT, Fitted, Origin, best_skewed, fit, normality

#: The share that a normal distribution has beyond three sigma on one side.
TAIL = 0.00135
JACKKNIFE_GROUPS = 10
#: What a centred normal process that is just capable makes outside its limits.
CAPABLE_SHARE = 2 * float(ndtr(-3 * CAPABLE))


def _indices(fitted: Fitted, lsl: float | None, usl: float | None) -> list[float]:
    """To the lower limit, to the upper, the lesser of those, and Pp. NaN where there is no such limit."""
    low, median, high = fitted.quantile(np.array([TAIL, 0.5, 1 - TAIL]))
    lower, upper = (math.nan if limit is None else limit for limit in (lsl, usl))
    sides = [(median - lower) / (median - low), (upper - median) / (high - median)]
    return [*map(float, sides), float(np.nanmin(sides)), float((upper - lower) / (high - low))]


def percentile_fit(fitted: Fitted, readings: Floats, lsl: float | None, usl: float | None) -> Fit:
    """Ppk = min((USL − X50) / (X99.865 − X50), (X50 − LSL) / (X50 − X0.135)); Pp = (USL − LSL) / (X99.865 − X0.135).

    The intervals come from fitting again without each tenth of the readings in turn.
    """
    sigma = float(readings.std(ddof=1))
    if lsl is None and usl is None:
        return Fit(sigma)
    lower, upper, worst, potential = _indices(fitted, lsl, usl)
    group = np.random.default_rng(0).permutation(len(readings)) % JACKKNIFE_GROUPS
    again = np.array(
        [_indices(fit(fitted.name, readings[group != at], fitted.origin), lsl, usl) for at in range(JACKKNIFE_GROUPS)]
    )
    degrees = JACKKNIFE_GROUPS - 1
    margins = (stdtrit(degrees, (1 + CONFIDENCE) / 2) * math.sqrt(degrees) * again.std(axis=0)).tolist()
    outside = (0 if lsl is None else fitted.below(lsl)) + (0 if usl is None else fitted.above(usl))
    return Fit(
        sigma,
        potential=None if math.isnan(potential) else Index(potential, potential - margins[3], potential + margins[3]),
        lower=None if lsl is None else lower,
        upper=None if usl is None else upper,
        actual=Index(worst, worst - margins[2], worst + margins[2]),
        ppm=1e6 * float(outside),
    )


def fits_badly(fitted: Fitted, readings: Floats) -> bool:
    return far_from_normal(readings if fitted.name == "normal" else fitted.scores(readings))


def chosen_fit(asked: str, readings: Floats, origin: Origin, lsl: float | None, usl: float | None) -> Fitted:
    """The distribution that is `asked` for. Raises `ValueError` if a named one cannot be fitted.

    `auto` leaves the normal when Shapiro-Wilk rejects it at 5%, and another is likelier by a factor of e². With
    nothing asked, it is left only when it is far off, and another fits well and shows that it flatters the process.
    """
    if asked not in ("", "auto", "normal"):
        if len(readings) < FEWEST_TO_FIT:
            raise ValueError(f"that takes {FEWEST_TO_FIT} readings, and there are {len(readings)}")
        return fit(asked, readings, origin)
    normal = fit("normal", readings)
    if asked == "normal" or len(readings) < FEWEST_TO_FIT:
        return normal
    doubted = (normality(readings) or 0) < 0.05 if asked else far_from_normal(readings)
    other = best_skewed(readings, origin) if doubted else None
    if other is None or other.log_likelihood < normal.log_likelihood + 2:
        return normal
    if asked:
        return other
    flatters = (lsl, usl) != (None, None) and _indices(other, lsl, usl)[2] < _indices(normal, lsl, usl)[2]
    return other if flatters and not fits_badly(other, readings) else normal


def too_many_outside(outside: int, readings: int) -> bool:
    """A process that is just capable would make so many in fewer than one study out of twenty."""
    return outside > 0 and float(bdtrc(outside - 1, readings, CAPABLE_SHARE)) < 0.05


@dataclass(frozen=True)
class Counted:
    """The capability of an attribute. `rate` is defectives or defects for each unit, with its exact interval."""

    rate: Index
    #: The share of units that are defective, or that have a defect if defects fall at random.
    defective: float
    #: The Ppk of a normal process that makes as much beyond one limit: z / 3. None while nothing has been found.
    equivalent: float | None

    @property
    def good(self) -> float:
        return 1 - self.defective


def counted_capability(found: float, inspected: float, *, binomial: bool, dispersion: float = 1.0) -> Counted:
    """Clopper and Pearson's interval for defectives, Garwood's for defects.

    Subgroups that vary `dispersion` times as much as chance allows are worth that squared fewer units.
    """
    worth, tail = max(dispersion, 1.0) ** 2, (1 - CONFIDENCE) / 2
    k, n, rate = found / worth, inspected / worth, found / inspected
    if binomial:
        low = betaincinv(k, n - k + 1, tail) if k else 0.0
        high = betaincinv(k + 1, n - k, 1 - tail) if k < n else 1.0
    else:
        low, high = gammaincinv(k, tail) / n if k else 0.0, gammaincinv(k + 1, 1 - tail) / n
    defective = rate if binomial else -math.expm1(-rate)
    equivalent = -float(ndtri(defective)) / 3 if 0 < defective < 1 else None
    return Counted(Index(rate, float(low), float(high)), defective, equivalent)
