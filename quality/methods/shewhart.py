"""The Shewhart charts, and Laney's: what each plots, how it estimates the process, and where its limits lie."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from common.methods.arrays import Bools, Floats
from quality.methods.constants import c4, c5, d2, d3, for_sizes, median_error

VARIABLE = frozenset({"xbar_r", "xbar_s", "median_r", "individuals"})
BINOMIAL = frozenset({"p", "np", "laney_p"})
#: These plot a count for each unit inspected.
RATES = frozenset({"p", "u", "laney_p", "laney_u"})
#: Each of Laney's charts, and the one whose limits it widens.
LANEY = {"laney_p": "p", "laney_u": "u"}


@dataclass(frozen=True)
class Summary:
    """One subgroup: its size, the value plotted, its range or s, and the mean of its readings."""

    size: float
    value: float
    spread: float | None
    mean: float


def summarise(chart: str, readings: Sequence[float], size: float | None = None) -> Summary:
    """On attribute charts the one reading is the count, and `size` is how much was inspected."""
    if chart not in VARIABLE:
        size = size or 1.0
        value = readings[0] / size if chart in RATES else readings[0]
        return Summary(size, value, None, value)
    n, mean = len(readings), statistics.fmean(readings)
    if n == 1:
        return Summary(1, mean, None, mean)
    spread = max(readings) - min(readings)
    if chart == "xbar_s" and spread:
        spread = math.sqrt(math.fsum((x - mean) ** 2 for x in readings) / (n - 1))
    return Summary(n, statistics.median(readings) if chart == "median_r" else mean, spread, mean)


@dataclass(frozen=True)
class Samples:
    """Subgroups in order, as columns. A spread that does not exist is NaN."""

    sizes: Floats
    values: Floats
    spreads: Floats
    means: Floats

    @classmethod
    def of(cls, chart: str, rows: Sequence[Sequence[float | None]]) -> "Samples":
        """From rows of (size, value, spread, mean). Individuals get their moving ranges here."""
        sizes, values, spreads, means = np.array(rows, dtype=float).reshape(-1, 4).T
        if chart == "individuals":
            spreads = np.abs(np.diff(values, prepend=np.nan))
        return cls(sizes, values, spreads, means)

    def __getitem__(self, part: slice) -> "Samples":
        return Samples(self.sizes[part], self.values[part], self.spreads[part], self.means[part])


@dataclass(frozen=True)
class Totals:
    """All that an estimate needs. Totals add, so one more subgroup costs the same however long the study."""

    used: int = 0
    weight: float = 0.0
    value_sum: float = 0.0
    mean_sum: float = 0.0
    spread_count: int = 0
    sigma_sum: float = 0.0

    def __add__(self, other: "Totals") -> "Totals":
        return Totals(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))


@dataclass(frozen=True)
class Process:
    """The centre and sigma of one reading or unit. On p and np charts the centre is the fraction defective."""

    center: float
    sigma: float


def spread_constants(chart: str, sizes: Floats) -> tuple[Floats, Floats]:
    """The mean and the standard deviation of each subgroup's range or s, in sigmas."""
    if chart == "xbar_s":
        return for_sizes(c4, sizes), for_sizes(c5, sizes)
    spans = np.full(len(sizes), 2.0) if chart == "individuals" else sizes
    return for_sizes(d2, spans), for_sizes(d3, spans)


def total(chart: str, samples: Samples) -> Totals:
    weights = np.ones(len(samples.sizes)) if chart == "c" else samples.sizes
    counted = np.ones(len(weights)) if chart == "np" else weights
    sigmas = samples.spreads / spread_constants(chart, samples.sizes)[0] if chart in VARIABLE else np.empty(0)
    return Totals(
        used=len(weights),
        weight=float(weights.sum()),
        value_sum=float((counted * samples.values).sum()),
        mean_sum=float((counted * samples.means).sum()),
        spread_count=int(np.isfinite(sigmas).sum()),
        sigma_sum=float(np.nansum(sigmas)),
    )


def estimate(chart: str, totals: Totals) -> Process | None:
    """Sigma is the mean of R / d2 or s / c4, sqrt(p (1 - p)), or sqrt(u). `None` without enough data."""
    if not totals.used or (chart in VARIABLE and not totals.spread_count):
        return None
    center = totals.value_sum / totals.weight
    if chart in VARIABLE:
        return Process(center, totals.sigma_sum / totals.spread_count)
    return Process(center, math.sqrt(max(center * (1 - center), 0) if chart in BINOMIAL else center))


def dispersion(process: Process, samples: Samples) -> float:
    """Laney's sigma z: the mean moving range of the rates' z-scores, over d2. Near 1, they vary by chance alone."""
    if len(samples.values) < 2 or not process.sigma:
        return 1.0
    z = (samples.values - process.center) / (process.sigma / np.sqrt(samples.sizes))
    return float(np.abs(np.diff(z)).mean() / d2(2))


def process_of(chart: str, samples: Samples) -> Process | None:
    """As `estimate`, from the subgroups themselves, which Laney's charts need."""
    process = estimate(chart, total(chart, samples))
    if process is None or chart not in LANEY:
        return process
    return Process(process.center, process.sigma * dispersion(process, samples))


@dataclass(frozen=True)
class Limits:
    """For each point: the centre line, the plotted value's standard error, and the control limits."""

    center: Floats
    error: Floats
    lower: Floats
    upper: Floats

    def beyond(self, values: Floats, errors: float = 3) -> tuple[Bools, Bools]:
        """Which values lie more than so many standard errors above the centre, and which below."""
        # A value on a line is not beyond it, whatever the last binary digit says.
        reach = errors * self.error + 1e-13 * np.abs(self.center) + 1e-9 * self.error
        return values - self.center > reach, self.center - values > reach


def location_limits(chart: str, process: Process, sizes: Floats) -> Limits:
    """Centre ± 3 standard errors at each subgroup's own size, cut to what a count can be."""
    center = np.full(len(sizes), process.center)
    if chart == "np":
        center, error = center * sizes, process.sigma * np.sqrt(sizes)
    elif chart == "c":
        error = np.full(len(sizes), process.sigma)
    elif chart == "median_r":
        error = process.sigma * for_sizes(median_error, sizes)
    else:
        error = process.sigma / np.sqrt(sizes)
    floor = -np.inf if chart in VARIABLE else 0.0
    ceiling = sizes if chart == "np" else 1.0 if chart in BINOMIAL else np.inf
    return Limits(center, error, np.maximum(center - 3 * error, floor), np.minimum(center + 3 * error, ceiling))


def spread_limits(chart: str, process: Process, sizes: Floats) -> Limits:
    """(d2 ± 3 d3) sigma for ranges, and (c4 ± 3 sqrt(1 - c4²)) sigma for s."""
    center, error = (process.sigma * constant for constant in spread_constants(chart, sizes))
    return Limits(center, error, np.maximum(center - 3 * error, 0), center + 3 * error)
