"""Cleaned history, made beside the original: returns, a planner's corrections, stock-outs and outliers."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from common.methods.arrays import Bools, Floats
from forecasting.methods.estimates import YEAR, dense_batches
from forecasting.methods.intermittent import is_sparse
from forecasting.methods.seasons import find_seasons

#: A month is an outlier when it is this many deviations above what is usual, and this many times as large.
OUTLIER_DEVIATIONS, OUTLIER_TIMES = 5.0, 2.0
#: A month this many times its neighbours is a peak.
PEAK = 1.4
#: A slow mover's lump is ordinary up to this many times its next largest, given this many sales to judge by.
LUMP_TIMES, LUMP_SALES = 10.0, 6


def place_returns(history: Floats) -> Floats:
    """Take a negative month off the nearest earlier month that is large enough, else off the latest months in turn."""
    cleaned = history.copy()
    for month in np.flatnonzero((history < 0).any(axis=0)):
        rows = np.flatnonzero(cleaned[:, month] < 0)
        returned = -cleaned[rows, month][:, None]
        cleaned[rows, month] = 0
        if month:
            earlier = np.nan_to_num(cleaned[rows, :month][:, ::-1])
            enough = earlier >= returned
            nearest = enough & (np.cumsum(enough, axis=1) == 1)
            in_turn = np.clip(returned - np.cumsum(earlier, axis=1) + earlier, 0, earlier)
            cleaned[rows, :month] -= np.where(enough.any(axis=1, keepdims=True), nearest * returned, in_turn)[:, ::-1]
    return cleaned


def fill_stockouts(history: Floats, stockouts: Bools) -> Floats:
    """Raise each marked month to what the months around it and its season suggest. It is never lowered."""
    filled, marked = history.copy(), np.flatnonzero(stockouts.any(axis=1))
    for batch, series in dense_batches(history[marked]):
        months = series.shape[1]
        short, at = stockouts[marked[batch], -months:], np.arange(months)
        nearby, indices, guess = 0.7 ** np.abs(at[:, None] - at), np.ones_like(series), series
        for _ in range(5):
            usual = (series * ~short) @ nearby / np.maximum((indices * ~short) @ nearby, 1e-300)
            guess = np.where(short, np.maximum(series, usual * indices), series)
            indices = find_seasons(guess, is_sparse(guess)).at(0, months)
        filled[marked[batch], -months:] = guess
    return filled


def with_missed_sales(history: Floats, share_out: Floats) -> Floats:
    """Raise months in which the shelf was empty for this share of the days.

    The days in stock give the rate. The fewer they are, the more the months around have to bear it out.
    """
    sold = np.where(history < 0, 0, history)
    usual = fill_stockouts(sold, (share_out > 0.25) & np.isfinite(history))
    by_days = np.where(share_out < 0.75, sold / np.maximum(1 - share_out, 0.25), np.inf)
    return np.where(
        (share_out > 0) & (history >= 0), np.where(share_out > 0.25, np.minimum(usual, by_days), by_days), history
    )


def _outlier_limits(series: Floats) -> tuple[Floats, Floats]:
    """For each month, the most that is ordinary, and what an outlier is pulled in to."""
    months = series.shape[1]
    windows = sliding_window_view(np.pad(series, ((0, 0), (2, 2)), "reflect"), 5, axis=1)
    local = np.sort(windows, axis=2)[:, :, 2] + 1e-9
    # The same month a year before and after, scaled to this year's level, vouches for a seasonal peak.
    peak, other_years = series / local, np.ones_like(series)
    other_years[:, YEAR:] = np.maximum(peak[:, :-YEAR], 1)
    other_years[:, :-YEAR] = np.maximum(other_years[:, :-YEAR], peak[:, YEAR:])
    usual = local * np.where(other_years > PEAK, other_years, 1)
    # A step to a new level is not an outlier, so a month must also stand above those on either side.
    beside = np.maximum(windows[:, :, 1], windows[:, :, 3])
    deviation = np.median(np.abs(np.diff(series, axis=1)), axis=1, keepdims=True) / 0.954
    deviation = np.maximum(deviation * np.maximum(usual / (series.mean(axis=1, keepdims=True) + 1e-9), 1), usual**0.5)
    limit = np.maximum(np.maximum(usual, beside) * OUTLIER_TIMES, usual + OUTLIER_DEVIATIONS * deviation)
    at = np.arange(months)
    # A month that has been seen only once could be the peak of a season.
    limit[:, (at < YEAR) & (at >= months - YEAR)] = np.inf
    target = usual + 2 * deviation
    sparse = is_sparse(series)
    second = np.sort(series[sparse], axis=1)[:, -2:-1]
    judged = (series[sparse] > 0).sum(axis=1, keepdims=True) >= LUMP_SALES
    limit[sparse] = np.where(judged & np.isfinite(limit[sparse]), LUMP_TIMES * second, np.inf)
    target[sparse] = second
    return limit, target


def pull_in_outliers(history: Floats) -> Floats:
    """Lower lone spikes. Low months are left: a planner marks those that were stock-outs."""
    cleaned = history.copy()
    for rows, series in dense_batches(history):
        if series.shape[1] > YEAR:
            limit, target = _outlier_limits(series)
            cleaned[rows, -series.shape[1] :] = np.where(series > limit, target, series)
    return cleaned


def clean(
    history: Floats, corrections: Floats | None = None, stockouts: Bools | None = None, *, outliers: bool | Bools = True
) -> Floats:
    """All the steps in order. `corrections` is NaN where there is none; a corrected month is used as it was typed."""
    cleaned = place_returns(history)
    if corrections is not None:
        cleaned = np.where(np.isnan(corrections), cleaned, corrections)
        # A correction before the first row starts the history there.
        cleaned = np.where(np.maximum.accumulate(np.isfinite(cleaned), axis=1), np.nan_to_num(cleaned), np.nan)
    if stockouts is not None:
        cleaned = fill_stockouts(cleaned, stockouts)
    cleaned = np.where(np.reshape(outliers, (-1, 1)), pull_in_outliers(cleaned), cleaned)
    return cleaned if corrections is None else np.where(np.isnan(corrections), cleaned, corrections)
