"""A catalogue's forecasts, as the later planning steps read them."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from common.methods.arrays import Floats, Ints


@dataclass(frozen=True)
class Forecasts:
    """One row per item-location, in the order of the catalogue. A row without history is all zero."""

    ids: Ints
    #: The first day of each forecast month, and last the day after the horizon: months + 1 dates.
    edges: NDArray[np.datetime64]
    #: Total requirements by month, overrides included: (rows, months).
    monthly: Floats
    #: Column k is the standard deviation of the error in the total of the first k + 1 months.
    cumulative_sigma: Floats
    method: NDArray[np.object_]
    #: steady, trending, seasonal, intermittent, new or dead.
    pattern: NDArray[np.object_]

    def demand_over(self, start: date, days: Floats) -> Floats:
        """Each row's forecast for its `days` from `start`. Past the horizon, the last month's rate goes on."""
        edges = (self.edges - np.datetime64(start)).astype(float)
        lengths = np.diff(edges)
        upper = np.append(edges[1:-1], np.inf)
        overlap = np.minimum(upper, np.asarray(days)[:, None]) - np.maximum(edges[:-1], 0)
        return (self.monthly * np.maximum(overlap, 0) / lengths).sum(axis=1)

    def sigma_over(self, months: Floats) -> Floats:
        """The error deviation of each row's total over its `months`; variance is linear between whole months."""
        variance = np.pad(self.cumulative_sigma**2, ((0, 0), (1, 0)))
        rows = np.arange(len(variance))
        whole = np.clip(np.floor(months).astype(int), 0, variance.shape[1] - 2)
        low, high = variance[rows, whole], variance[rows, whole + 1]
        return np.sqrt(np.maximum(low + (high - low) * (months - whole), 0))
