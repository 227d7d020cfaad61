"""Patterns within the week and the month, and the season of a row whose own history is too short to show one."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from common.methods.arrays import Bools, Floats, Ints, Texts, ratio
from forecasting.methods.auto import since_launch
from forecasting.methods.dated import WEEK, day_of_month
from forecasting.methods.estimates import YEAR, dense_batches
from forecasting.methods.intermittent import is_sparse
from forecasting.methods.seasons import SHORTEST, find_seasons

#: Nothing is pooled over fewer rows than this.
FEWEST_PEERS = 20
#: A pattern is dropped when noise alone would show one as strong more often than this.
CHANCE = 0.001
#: No factor is zero, so that a sale on a quiet day can be weighed.
LEAST = 0.01
#: Each day of the cycle must have been seen this often.
FEWEST_CYCLES = 3
#: The share of a season's swing that must be more than noise.
CLEAR, CLEAR_AT_FIRST = 0.75, 0.9


def _cycles(days: Ints) -> list[tuple[Ints, int]]:
    """Each day's place in the week, in the month, and counted back from the month's end; with each cycle's length."""
    next_month = (days.astype("datetime64[D]").astype("datetime64[M]") + 1).astype("datetime64[D]").astype(np.int64)
    return [(days % WEEK, WEEK), (day_of_month(days), 31), (next_month - days - 1, 31)]


def _factors(sold: Floats, weight: Floats, place: Ints, length: int) -> tuple[Floats, Floats]:
    """Sales over `weight` at each place of a cycle, shrunk toward one by their noise; and the F ratio."""
    member = (place[:, None] == np.arange(length)).astype(float)
    expected = weight * ratio(sold.sum(axis=1), weight.sum(axis=1))[:, None]
    due, seen = expected @ member, (weight > 0).sum(axis=1)
    raw = ratio(sold @ member, due, 1.0)
    freedom, fitted = np.maximum(seen - length, 1), expected * raw[:, place]
    # A day that is all but closed must not count as a precise one.
    noise = (
        ratio((sold - fitted) ** 2, np.maximum(expected, expected.mean(axis=1, keepdims=True) / 2)).sum(axis=1)
        / freedom
    )
    strength = (due * (raw - 1) ** 2).sum(axis=1) / (length - 1) / (noise + 1e-9)
    found = (fdtrc(length - 1, freedom, strength) < CHANCE) & (seen >= FEWEST_CYCLES * length - 2)
    found &= (sold > 0).sum(axis=1) >= 2 * FEWEST_CYCLES
    trust = found * (1 - 1 / np.maximum(strength, 1))
    return np.maximum(1 + trust[:, None] * (raw - 1), LEAST), strength * found


@dataclass(frozen=True)
class Rhythm:
    """Factors by (row, place), for each of the cycles."""

    factors: list[Floats]

    def on(self, days: Ints) -> Floats:
        week, month, month_end = (of[:, place] for of, (place, _) in zip(self.factors, _cycles(days), strict=True))
        return week * month * month_end


def find_rhythm(sold: Floats, weight: Floats, days: Ints, peers: Bools) -> Rhythm:
    """The company's pattern, and then what each row shows beyond it. `weight` is what else is known of each day."""

    def fitted(place: Ints, length: int) -> tuple[Floats, Floats]:
        common = np.ones((1, length))
        if peers.sum() >= FEWEST_PEERS:
            # Each peer has the same say, however much it sells.
            scale = ratio(weight[peers].sum(axis=1), sold[peers].sum(axis=1))
            common = _factors((scale @ sold[peers])[None], weight[peers].sum(axis=0)[None], place, length)[0]
        own, strength = _factors(sold, weight * common[:, place], place, length)
        return common * own, strength + common.std()

    week, month, month_end = _cycles(days)
    weekdays = fitted(*week)[0]
    weight = weight * weekdays[:, week[0]]
    (forward, ahead), (backward, behind) = fitted(*month), fitted(*month_end)
    from_end = (behind > ahead)[:, None]
    return Rhythm([weekdays, np.where(from_end, 1, forward), np.where(from_end, backward, 1)])


def _clear_season(series: Floats, sparse: Bools) -> Floats:
    """Weeks are noisy enough without a doubtful season, and one that has been seen only once must be plainer still."""
    seasons, months = find_seasons(series, sparse), series.shape[1]
    clear = seasons.trust > (CLEAR if months >= 2 * YEAR else CLEAR_AT_FIRST)
    return np.where(clear[:, None], seasons.at(months, YEAR), 1)


def _shared_season(series: Floats) -> Floats:
    """(1, 12): the season of these rows together, if most of them show at least half of its swing."""
    season = _clear_season(series.sum(axis=0)[None], np.zeros(1, bool))
    swing = season[0, np.arange(-series.shape[1], 0) % YEAR]
    swing = swing - swing.mean()
    return season if np.median(series @ swing) >= swing @ swing / 2 else np.ones_like(season)


def _contradicts(history: Floats, indices: Floats) -> Bools:
    """Whether each row's last year, but for its first month, lies nearer to a flat line than to this season."""
    whole = np.isfinite(history) & (np.isfinite(history).cumsum(axis=1) > 1)
    known, sold = whole[:, -YEAR:], np.where(whole, history, 0)[:, -YEAR:]

    def misfit(shape: Floats) -> Floats:
        return np.abs(sold - shape * ratio(sold.sum(axis=1), shape.sum(axis=1))[:, None]).sum(axis=1)

    return (known.sum(axis=1) >= FEWEST_CYCLES) & (
        misfit(known * indices[-known.shape[1] :]) > 1.1 * misfit(known.astype(float))
    )


def seasonal_indices(cleaned: Floats, peers: Bools, category: Texts) -> tuple[Floats, Bools]:
    """(rows, 12), starting with the month after the history; and the rows whose season is borrowed.

    A row with under two years and no season of its own takes that of its category's peers together, or the company's.
    """
    history, indices, own = since_launch(cleaned), np.ones((len(cleaned), YEAR)), np.zeros(len(cleaned), bool)
    months = np.isfinite(history).sum(axis=1)
    for rows, series in dense_batches(np.where((months >= SHORTEST)[:, None], history, np.nan)):
        indices[rows] = _clear_season(series, is_sparse(series))
        own[rows] = (indices[rows] != 1).any(axis=1) | (series.shape[1] >= 2 * YEAR)
    for like in [np.ones(len(peers), bool), *(category == name for name in sorted(set(category[peers]) - {""}))]:
        lengths = np.sort(months[like & peers & (np.nansum(history, axis=1) > 0)])
        # A few long histories can lend a season, since their sum must still pass the test for one.
        if len(lengths) >= 3 and (span := min(lengths[-3], 3 * YEAR)) >= SHORTEST:
            series = history[like & peers & (months >= span), -span:]
            lent, rows = _shared_season(ratio(series, series.mean(axis=1, keepdims=True))), like & ~own
            indices[rows] = np.where(_contradicts(history[rows], lent[0])[:, None], 1, lent)
    return indices, ~own & (np.ptp(indices, axis=1) > 0)
