"""The forecast as of a day: the monthly models, with what dated sales and promotions add to them."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from common.methods.arrays import Bools, Floats, Ints, ratio
from common.methods.columns import Columns
from common.methods.months import DAYS_PER_MONTH
from forecasting.methods.dated import (
    NEVER,
    WEEK,
    Dated,
    Grain,
    Sales,
    Spans,
    before_the_feed,
    by_day,
    day_number,
    net_of_credits,
    read_grain,
    totals,
)
from forecasting.methods.estimates import YEAR
from forecasting.methods.forecasts import SHAPED_MONTHS, Forecasts
from forecasting.methods.inputs import Inputs
from forecasting.methods.lifts import Outcomes, learn_lifts, outcomes
from forecasting.methods.rhythms import find_rhythm, seasonal_indices
from forecasting.methods.signals import level_shift, surge_rate
from forecasting.methods.weekly import AHEAD, ASSUMED_VARIATION, fit_rate, without_spike

MOST_WEEKS, FEWEST_WEEKS = 104, 12
#: Months are trusted over dated rows until there are this many days of those.
SETTLING_DAYS = 8 * WEEK
#: The weekly rate hands over to the monthly models between these many months ahead, given a year of history.
HAND_OVER = (2, 6)
#: A new level is an exception for this many weeks, and the monthly models have learnt it after this many.
NEWS_WEEKS, LEARNT_WEEKS = 8, 26
#: What a single day's sale is spread over, while it is a new item's only one.
FIRST_SALE_DAYS = 28
#: A new item's forecast is in doubt until it has sold on this many days.
ENOUGH_SALES = 3
#: The automatic models, which a weekly rate may stand in for.
AUTOMATIC = ["combination", "seasonal_combination", "slow_mover", "average", "none", "ended"]


@dataclass(frozen=True)
class Statistical:
    forecasts: Forecasts
    #: The monthly history, cleaned but with its promotions, for all rows of the inputs.
    cleaned: Floats
    #: The units by which a surge raised a month; below zero for a recent slump.
    surge: Floats
    #: Its season is that of like items.
    borrowed: Bools
    #: It is new, and its rate rests on fewer than `ENOUGH_SALES`.
    few_sales: Bools
    #: Each promotion's lift, and the periods that it was learnt from.
    lift: Floats
    outcomes: Outcomes


@dataclass(frozen=True)
class _Days:
    """The past by (row, day), up to today."""

    numbers: Ints
    grain: Grain
    sold: Floats
    #: An ordinary day is 1, a day in season more, and one that is unknown or out of stock 0.
    weight: Floats

    @property
    def weeks(self) -> Ints:
        """Each row's edges of weeks, as columns, ending where its record does."""
        return (self.grain.end - self.numbers[0])[:, None] + WEEK * np.arange(-(len(self.numbers) // WEEK), 1)


@dataclass(frozen=True)
class _Pace(Columns):
    #: Units an ordinary day, and how much of that a surge or a recent new level added or took.
    rate: Floats
    surge: Floats
    shifted: Bools
    dispersion: Floats


@dataclass(frozen=True)
class _Coming:
    """By (row, day) from the start of the current month: the day's weight, and its promotion or -1."""

    weight: Floats
    running: Ints
    #: By promotion, and last for none. The variance is a day's, for a base of one unit.
    lift: Floats
    variance: Floats
    today: int


def statistical_on(inputs: Inputs, as_of: date, horizon: int) -> Statistical:
    """From the rows dated before `as_of`, which may lie before the date that the inputs were read for."""
    first, today, dated = inputs.calendar.month_of(as_of), day_number(as_of), inputs.dated
    back, size = inputs.first - first, len(inputs.ids)
    cleaned = inputs.cleaned(back)
    if dated is None:
        plain = inputs.fit(cleaned, horizon, back).forecasts(inputs.ids, first, inputs.calendar)
        no_row = np.zeros(size, bool)
        return Statistical(plain, cleaned, np.zeros(size), no_row, no_row, np.zeros(0), Outcomes.of())

    months = inputs.calendar.edges(first - cleaned.shape[1], cleaned.shape[1]).astype(np.int64)
    selling = cleaned > 0
    first_sold = np.where(selling.any(axis=1), months[selling.argmax(axis=1) + 1] - 1, NEVER)
    grain, sales = read_grain(dated.sales, first_sold, dated.peers, today)
    if len(unrecorded := before_the_feed(grain, dated.sales)):
        inputs = replace(inputs, stockouts=Spans.joined([inputs.stockouts, unrecorded]))
        cleaned = inputs.cleaned(back)
    past = _past(inputs, grain, sales, today, back)
    settled = (grain.start < NEVER) & (~grain.after_months | (grain.end - grain.start >= SETTLING_DAYS))
    lift, doubt, seen = _promotions(
        dated, past, settled, inputs.cleaned(back, outliers=False) if len(dated.promotions) else cleaned, months, today
    )
    raised = _raised(dated, lift, months)
    cleaned = inputs.cleaned(back, raised) if len(lift) else cleaned
    fitted = inputs.fit(cleaned, horizon, back)
    monthly = fitted.forecasts(np.arange(len(cleaned)), first, inputs.calendar)

    edges = monthly.edges.astype(np.int64)
    days = np.arange(min(past.numbers[0], edges[0]), edges[-1])
    then, ahead = slice(past.numbers[0] - days[0], today - days[0]), slice(edges[0] - days[0], None)
    season, borrowed = seasonal_indices(cleaned, dated.peers, dated.category)
    season = season[:, (inputs.calendar.months_of(days.astype("datetime64[D]")) - first) % YEAR]
    running = dated.promotions.places(len(cleaned), int(days[0]), int(edges[-1]))
    lifted = np.append(lift, 1)[running[:, then]]
    daily = settled & ~grain.weekly
    rhythm = find_rhythm(
        past.sold[daily], (past.weight * season[:, then] * lifted)[daily], past.numbers, dated.peers[daily]
    )
    season[daily] *= rhythm.on(days)
    past = replace(past, sold=past.sold / lifted, weight=past.weight * season[:, then])
    pace = _pace(past, monthly, settled, dated.peers, outliers=inputs.outliers)

    tied = [tie.row for tie in inputs.successions] + [row for row, _, _ in inputs.stops]
    free = np.isin(monthly.method, AUTOMATIC) & (inputs.methods == "auto") & ~np.isin(monthly.ids, tied)
    sold_lately = past.sold[:, edges[0] - past.numbers[0] :].any(axis=1)
    by_rate = free & (settled | (pace.surge > 0)) & ((monthly.method != "ended") | sold_lately)
    # A weekly rate is not drawn back to monthly models that have seen less than a year, or that predate a shift.
    wiser = (np.isfinite(cleaned).sum(axis=1) >= YEAR) & ~pace.shifted
    handed = np.interp(np.arange(horizon), HAND_OVER, (0, 1)) * wiser[:, None]
    length = np.minimum(dated.promotions.last + 1 - dated.promotions.first, 4 * WEEK)
    own = slice(size)
    forecasts = _laid_out(
        replace(monthly.where(own), ids=inputs.ids),
        pace.where(own),
        np.where(by_rate[:, None], 1 - handed, 0)[own],
        _Coming(season[own, ahead], running[own, ahead], np.append(lift, 1), np.append(doubt**2 * length, 0), today),
        shaped=(by_rate | daily)[own] | (running[own, ahead] >= 0).any(axis=1),
    )
    surge = pace.surge * by_rate * DAYS_PER_MONTH
    is_new = by_rate & daily & ~grain.after_months & (monthly.pattern == "new")
    few = is_new & ((past.sold > 0).sum(axis=1) < ENOUGH_SALES)
    return Statistical(forecasts, cleaned * raised, surge[own], (borrowed & by_rate)[own], few[own], lift, seen)


def _past(inputs: Inputs, grain: Grain, sales: Sales, today: int, back: int) -> _Days:
    weeks = int(np.clip((today - grain.start.min(initial=today)) // WEEK + 1, FEWEST_WEEKS, MOST_WEEKS))
    days = np.arange(today - WEEK * weeks, today)
    known = (days >= grain.start[:, None]) & (days < grain.end[:, None])
    # A month that a planner corrected is no longer what its days add up to.
    for unknown in (inputs.stockouts, inputs.corrected(back)):
        if len(unknown):
            known &= unknown.places(len(known), int(days[0]), today) < 0
    sold = net_of_credits(by_day(sales, grain.weekly, int(days[0]), today))
    return _Days(days, grain, sold * known, known.astype(float))


def _promotions(
    dated: Dated, past: _Days, settled: Bools, cleaned: Floats, months: Ints, today: int
) -> tuple[Floats, Floats, Outcomes]:
    """Lifts are measured on weeks where a row has them, and else on months."""
    promotions, size = dated.promotions, len(settled)
    if not len(promotions):
        return np.zeros(0), np.zeros(0), Outcomes.of()
    promoted = np.isin(np.arange(size), promotions.row)
    rows, weeks = promoted & settled, past.weeks[promoted & settled]
    running = promotions.places(size, int(past.numbers[0]), today)[rows]
    seen = [outcomes(totals(past.sold[rows], weeks), totals(past.weight[rows], weeks), running, weeks)]
    if (rows := promoted & ~settled).any():
        history, edges = cleaned[rows, -3 * YEAR :], months[-3 * YEAR - 1 :]
        season = seasonal_indices(history, np.zeros(len(history), bool), dated.category[rows])[0]
        weight = np.isfinite(history) * season[:, np.arange(-history.shape[1], 0) % YEAR]
        running = promotions.places(size, int(edges[0]), int(edges[-1]))[rows]
        seen.append(outcomes(np.nan_to_num(history), weight, running, edges - edges[0]))
    found = Outcomes.joined(seen)
    return *learn_lifts(promotions, found, dated.price, dated.peers, today), found


def _raised(dated: Dated, lift: Floats, months: Ints) -> Floats:
    """The factor by which promotions raised each month."""
    rows, row = np.unique(dated.promotions.row, return_inverse=True)
    running = Spans(row, dated.promotions.first, dated.promotions.last).places(
        len(rows), int(months[0]), int(months[-1])
    )
    raised = np.ones((len(dated.peers), len(months) - 1))
    raised[rows] = totals(np.append(lift, 1)[running], months - months[0]) / np.diff(months)
    return raised


def _pace(past: _Days, monthly: Forecasts, settled: Bools, peers: Bools, *, outliers: bool) -> _Pace:
    sold, weeks, daily = past.sold, past.weeks, ~past.grain.weekly
    if outliers:
        sold = sold.copy()
        sold[daily] = without_spike(sold[daily], past.weight[daily])
    units, weight = totals(sold, weeks), totals(past.weight, weeks)
    # The weeks before a new level are scaled to it, so that they still tell how much the row varies.
    new_weeks, share = level_shift(units, weight * settled[:, None])
    units *= np.where(np.arange(-units.shape[1], 0) < -new_weeks[:, None], share[:, None], 1)
    found = fit_rate(without_spike(units, weight) if outliers else units, weight, peers & settled)
    exposed, selling_days = weight.sum(axis=1), (sold > 0).sum(axis=1)
    spread = np.minimum(exposed * selling_days / FIRST_SALE_DAYS, 1)
    rate = found.daily[:, -1] * spread
    # The doubt about a rate shrinks with it, but sales still come in lots of their size.
    lots = ratio(np.einsum("rd,rd->r", sold, sold), sold.sum(axis=1))
    lowered = np.minimum(found.dispersion, spread[:, None] * found.dispersion + lots[:, None])
    dispersion = np.where(((spread > 0) & (spread < 1))[:, None], lowered, found.dispersion)

    # Until its dated rows have settled, a row is judged against its monthly forecast.
    this_month, sigma = monthly.monthly[:, 0], monthly.cumulative_sigma[:, 0]
    in_season = ratio(weight[:, -1], totals(past.weight > 0, weeks[:, -2:])[:, 0], 1.0)
    usual = np.where(settled, found.daily[:, -4], this_month / DAYS_PER_MONTH / in_season)
    calm = np.where(settled, found.calm_dispersion, ratio(sigma**2, this_month))
    surged = surge_rate(sold, past.weight, weeks[:, -1], usual, calm, past.grain.weekly)
    surge = np.where(surged > 0, surged - usual, 0)
    doubt = ratio((ASSUMED_VARIATION * surge) ** 2, surged)[:, None] * WEEK * np.array(AHEAD)
    return _Pace(
        rate=np.where(settled, np.maximum(rate, surged), surged),
        surge=np.where(surge > 0, surge, rate * (1 - 1 / share) * (new_weeks <= NEWS_WEEKS)),
        shifted=(new_weeks > 0) & (new_weeks <= LEARNT_WEEKS),
        dispersion=np.where(settled[:, None], dispersion, calm[:, None] + doubt),
    )


def _laid_out(monthly: Forecasts, pace: _Pace, say: Floats, coming: _Coming, *, shaped: Bools) -> Forecasts:
    """The `shaped` rows day by day, and their months as the sums of those. `say` is the weekly rate's in each month."""
    assert monthly.monthly_sigma is not None
    if not shaped.any():
        return monthly
    edges = monthly.edges.astype(np.int64)
    columns, near, far = edges - edges[0], *np.array(AHEAD) * WEEK
    month = np.repeat(np.arange(len(edges) - 1), np.diff(edges))
    weight, running, pace, say = coming.weight[shaped], coming.running[shaped], pace.where(shaped), say[shaped]
    weights = totals(weight, columns)
    by_rate = pace.rate[:, None] * weights
    base = say * by_rate + (1 - say) * monthly.monthly[shaped]
    steps = np.maximum(np.diff(monthly.cumulative_sigma[shaped] ** 2, axis=1, prepend=0), 0)

    # Each further day adds what makes the variance of both measured spans come out right.
    soon = pace.dispersion[:, :1]
    later = np.maximum((far * pace.dispersion[:, 1:] - near * soon) / (far - near), soon)
    growth = np.clip((np.arange(edges[0], edges[-1]) - coming.today - near) / ((far - near) / 2), 0, None)
    share = weight / weights[:, month]
    variance = share * (
        (say * by_rate)[:, month] * (soon + (later - soon) * np.minimum(growth, 4)) + ((1 - say) * steps)[:, month]
    )
    daily = share * base[:, month]
    promoted = daily**2 * coming.variance[running]
    variance += promoted
    daily *= coming.lift[running]

    means, sigma, running_sigma = monthly.monthly.copy(), monthly.monthly_sigma.copy(), monthly.cumulative_sigma.copy()
    means[shaped], running_sigma[shaped] = totals(daily, columns), np.sqrt(totals(variance, columns).cumsum(axis=1))
    sigma[shaped] = np.sqrt(
        np.maximum(
            say * by_rate * pace.dispersion[:, 1:] + (1 - say) * sigma[shaped] ** 2 + totals(promoted, columns), 0
        )
    )
    width = columns[min(SHAPED_MONTHS, len(columns) - 1)]
    shape = np.zeros((len(shaped), 2, width), np.float32)
    shape[shaped, 0], shape[shaped, 1] = daily[:, :width], variance[:, :width]
    method = monthly.method.copy()
    method[np.flatnonzero(shaped)[say[:, 0] > 0]] = "weekly_rate"
    return replace(
        monthly,
        monthly=np.maximum(means, 0),
        monthly_sigma=sigma,
        cumulative_sigma=running_sigma,
        method=method,
        shape=shape,
    )
