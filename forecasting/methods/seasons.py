"""Seasonal indices, kept only as far as the history supports them."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import fdtrc

from common.methods.arrays import Bools, Floats, ratio
from forecasting.methods.estimates import YEAR, discounts

SHORTEST = 15
#: A month's say in the indices falls by this factor for each month of age.
FADE = 0.98
#: A pattern is dropped when noise alone would show one as strong more often than this.
CHANCE, CHANCE_SHORT, CHANCE_SPARSE = 0.2, 0.05, 0.0005
SHRINK = 1.2
#: No index is zero, so that history can be divided by it.
LEAST_INDEX = 0.01


def yearly_trend(series: Floats) -> Floats:
    """The centred twelve-month average, carried to both ends along its own slope. Needs 13 months."""
    centred = sliding_window_view(series, YEAR + 1, axis=1) @ (np.r_[0.5, np.ones(YEAR - 1), 0.5] / YEAR)
    span = min(centred.shape[1] - 1, YEAR)
    steps = np.arange(1, YEAR // 2 + 1) / max(span, 1)

    def beyond(end: Floats, inner: Floats) -> Floats:
        return np.maximum(end + (end - inner) * steps, end / 2)

    before = beyond(centred[:, :1], centred[:, [span]])[:, ::-1]
    return np.hstack([before, centred, beyond(centred[:, -1:], centred[:, [-1 - span]])])


@dataclass(frozen=True)
class Seasons:
    #: (rows, 12), averaging one. Column 0 is the month that the series starts in.
    indices: Floats
    #: The share of the measured swing that is believed, from 0 to 1.
    trust: Floats

    def at(self, start: int, months: int) -> Floats:
        return self.indices[:, np.arange(start, start + months) % YEAR]


def find_seasons(series: Floats, sparse: Bools) -> Seasons:
    """Average each month's ratios to the yearly trend, and shrink them toward one by their sampling noise.

    Two F tests look for a season: one for any pattern, one for a single yearly wave. `sparse` rows need stronger
    evidence, because two lumps that fall a year apart are not a season.
    """
    rows, months = series.shape
    if months < SHORTEST:
        return Seasons(np.ones((rows, YEAR)), np.zeros(rows))
    ratios = ratio(series, yearly_trend(series), 1.0)
    member = (np.arange(months)[:, None] % YEAR == np.arange(YEAR)).astype(float)
    weights = member * discounts(months, FADE)[:, None]
    weights /= weights.sum(axis=0)
    raw = ratios @ weights
    average = np.maximum(raw.mean(axis=1, keepdims=True), 1e-9)
    swing, freedom = raw - average, months - YEAR - 1
    scatter = ((ratios - raw @ member.T) ** 2).sum(axis=1) / freedom
    # Small counts can repeat by luck; a slow mover is never taken to be steadier than a Poisson process.
    counting = np.where(sparse, ratio(np.ones(rows), series.mean(axis=1)), 0)
    noise = np.maximum(scatter, counting) * (weights**2).sum() / YEAR + 1e-12
    signal = (swing**2).sum(axis=1) / (YEAR - 1)
    wave = np.abs(np.fft.rfft(swing)[:, 1]) ** 2 / YEAR
    chance = np.minimum(fdtrc(YEAR - 1, freedom, signal / noise), 2 * fdtrc(2, freedom, wave / noise))
    limit = np.where(sparse, CHANCE_SPARSE, CHANCE if months >= 2 * YEAR else CHANCE_SHORT)
    trust = np.where(chance < limit, np.maximum(1 - ratio(SHRINK * noise, signal, 1.0), 0), 0)
    indices = np.maximum(1 + trust[:, None] * swing / average, LEAST_INDEX)
    return Seasons(indices / indices.mean(axis=1, keepdims=True), trust)
