"""Keeping the promise: the terms on which rows meet their targets, checked against what recently happened."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import partial

import numpy as np

from common.methods.arrays import Bools, Floats, Ints, ratio
from forecasting.methods.dated import day_number
from forecasting.methods.forecasts import Forecasts
from forecasting.methods.hindsight import Hindsight
from replenishment.methods import policy_steps as steps
from replenishment.methods.circumstances import Circumstances
from replenishment.methods.policy import Policies
from replenishment.methods.safety_stock import HIGHEST_TARGET, fill_rate
from replenishment.methods.sharing import (
    STEPS,
    TINY,
    Curves,
    Evidence,
    Goals,
    Terms,
    bar_for,
    corrected,
    correction,
    gain,
    sample,
)

#: A larger group's bar is found on a sample of this many rows, and the company's correction on one of this many.
MOST_SOLVED, MOST_CHECKED = 2000, 1000
SHORTEST_MONTH = 28
#: A replay keeps the earlier decisions of at most this many rows, to draw those samples from.
MOST_KEPT = 3000
#: Fewer rows or dates than this are not checked, since their noise would drown any finding.
FEWEST_CHECKED, FEWEST_DATES = 20, 4
#: The decisions that are checked: a fortnight apart where sales have dates, and else a month.
FORTNIGHTS, MONTHS = 26, 18
#: A decision's say falls by this factor for each later one.
FADE = 0.95
CurvesOf = Callable[[Circumstances, Goals, Forecasts, date], Curves]
#: Given some rows, their earlier decisions. Its `row` counts along the rows that were given.
Witness = Callable[[Ints], Evidence | None]
#: Given some rows, their forecasts.
Forecaster = Callable[[Ints], Forecasts]


def by_target(given: Circumstances) -> Bools:
    """The rows whose order point follows from a fill rate."""
    settings = given.settings
    typed = np.isfinite(settings.order_point) | np.isfinite(settings.order_level) | steps.has_plain_safety_stock(given)
    return (settings.service_method == "fill_rate") & ~typed & given.stocked & (settings.control != "non_stock")


def curves(given: Circumstances, goals: Goals, forecasts: Forecasts, as_of: date) -> Curves:
    quantity = steps.lot_on(given, forecasts, as_of, forecasts.demand_over(as_of, np.full(len(goals), 365.0)))
    exposure, lot = steps.demand_while_waiting(given, forecasts, as_of), steps.lot_as_bought(given, quantity)
    shared = goals.group >= 0
    lowest = steps.point_for_fill(
        exposure, lot, np.where(shared, goals.floor, 0), steps.lowest_point(exposure, quantity)
    )
    points = lowest[:, None] + np.maximum(np.round(np.sqrt(exposure.cover.variance)[:, None] * STEPS), 0)
    points = np.maximum.accumulate(points - np.arange(len(STEPS)), axis=1) + np.arange(len(STEPS))
    row = np.repeat(np.arange(len(goals)), len(STEPS))
    each = points.ravel(), lot[row], exposure.lead.where(row), exposure.cover.where(row)
    unfilled = 1 - fill_rate(*each).reshape(points.shape)
    for_money = gain(*each, given.review_days[row]).reshape(points.shape) * (goals.worth / goals.cost)[:, None]
    allowed = 1 - np.minimum(given.settings.service_target, HIGHEST_TARGET)
    urge = np.log(np.where(shared[:, None], for_money, unfilled / allowed[:, None]) + TINY**2)
    demand = np.maximum(exposure.cover.mean - exposure.lead.mean, 0) / given.review_days
    return Curves(points, unfilled * demand[:, None], np.minimum.accumulate(urge, axis=1), demand, lot)


class Decisions:
    """What some of the `hindsight`'s rows would have decided on earlier dates. Each date is worked out once."""

    def __init__(self, given: Circumstances, goals: Goals, hindsight: Hindsight, rows: Ints) -> None:
        self.given, self.goals, self.hindsight, self.rows = given.where(rows), goals.where(rows), hindsight, rows
        self.lead, self.review = steps.lead_days(given), given.review_days
        self._made: dict[date, Evidence] = {}

    def _on(self, day: date) -> Evidence:
        if day not in self._made:
            rows, spans = self.rows, (self.lead, self.lead + self.review)
            found = curves(self.given, self.goals, self.hindsight.forecast(day).where(rows), day)
            in_lead, in_cover = (self.hindsight.demand(day, days)[rows] for days in spans)
            told = (self.hindsight.began("week") < day_number(day))[rows] | (self.review[rows] >= SHORTEST_MONTH)
            self._made[day] = Evidence(
                row=rows,
                day=np.full(len(rows), day.toordinal()),
                curves=found,
                in_lead=np.nan_to_num(in_lead),
                in_cover=np.nan_to_num(in_cover),
                review_days=self.review[rows],
                used=np.zeros(len(rows)),
                say=(told & np.isfinite(in_cover) & (found.demand > 0)).astype(float),
            )
        return self._made[day]

    def before(self, as_of: date, rows: Ints) -> Evidence | None:
        """The latest decisions of these rows whose outcome was known by `as_of`."""
        cover = self.lead + self.review
        days, known = self.hindsight.earlier(as_of, float(np.median(cover[rows])), FORTNIGHTS, MONTHS)
        if len(days) < FEWEST_DATES:
            return None
        self._made = {day: made for day, made in self._made.items() if day >= days[0] - timedelta(31)}
        found = Evidence.joined([self._on(day).where(np.searchsorted(self.rows, rows)) for day in days])
        ended = found.day + cover[found.row] <= known.toordinal() + self.hindsight.slack[found.row]
        return replace(
            found,
            row=np.searchsorted(rows, found.row),
            used=self.hindsight.sold(np.array([day_number(day) for day in [days[0], *days]]))[rows].T.ravel(),
            say=found.say * ended * np.repeat(FADE ** np.arange(len(days))[::-1], len(rows)),
        )


def corrections(given: Circumstances, goals: Goals, rows: Ints, stands_for: Floats, witness: Witness) -> Floats:
    """From sampled `rows`: one for each group with enough to tell, and one for all with targets of their own."""
    found = np.ones(len(goals))
    if len(rows) < FEWEST_CHECKED or (evidence := witness(rows)) is None:
        return found
    row = rows[evidence.row]
    for group in np.unique(goals.group[row]).tolist():
        its = goals.group[row] == group
        if len(np.unique(row[its & (evidence.say > 0)])) >= FEWEST_CHECKED:
            weight, own = (stands_for[evidence.row] * goals.worth[row])[its], evidence.where(its)
            own = replace(own, row=np.unique(own.row, return_inverse=True)[1])
            found[goals.group == group] = correction(own, weight, given.settings.service_target[row[its]])
    return found


def _size(forecasts: Forecasts, goals: Goals) -> Floats:
    return forecasts.monthly[:, :3].sum(axis=1) * goals.worth


def _can_be_checked(given: Circumstances, goals: Goals, forecasts: Forecasts) -> Bools:
    # Months cannot tell what a few days sold.
    return ((forecasts.method == "weekly_rate") | (given.review_days >= SHORTEST_MONTH)) & (_size(forecasts, goals) > 0)


def _bars(
    given: Circumstances,
    goals: Goals,
    size: Floats,
    forecaster: Forecaster,
    as_of: date,
    correction: Floats,
    curves_of: CurvesOf = curves,
) -> Terms:
    least_gain = np.zeros(len(goals))
    aim = corrected(np.minimum(given.settings.service_target, HIGHEST_TARGET), correction)
    for group in np.unique(goals.group[goals.group >= 0]).tolist():
        rows, stands_for = sample(size, members := goals.group == group, MOST_SOLVED)
        found = curves_of(given.where(rows), goals.where(rows), forecaster(rows), as_of)
        weight = stands_for * goals.worth[rows]
        bar = bar_for(lambda bar: float(weight @ found.at(bar)[1]), float(weight * found.demand @ (1 - aim[rows])))  # noqa: B023
        least_gain[members] = np.exp(bar) * ratio(goals.cost, goals.worth)[members]
    return Terms(least_gain, np.where(goals.group >= 0, goals.floor, 0), correction)


def agree_terms(
    given: Circumstances,
    goals: Goals,
    forecasts: Forecasts,
    as_of: date,
    correction: Floats,
    curves_of: CurvesOf = curves,
) -> Terms:
    """Find each group's bar: the highest at which its rows together are expected to meet the corrected target."""
    return _bars(given, goals, _size(forecasts, goals), forecasts.where, as_of, correction, curves_of)


def terms_from_samples(
    given: Circumstances,
    goals: Goals,
    size: Floats,
    forecaster: Forecaster,
    as_of: date,
    witness: Witness,
    checkable: Bools,
) -> Terms:
    """The correction and the bars of a whole company, of which only samples are forecast.

    `size` need only be a guess of each row's demand times its worth: it sets how likely the row is to be drawn.
    `checkable` rows are those whose own history is all of their demand.
    """
    rows, stands_for = sample(size, checkable & by_target(given), MOST_CHECKED)
    if len(rows) >= FEWEST_CHECKED:
        told = _can_be_checked(given.where(rows), goals.where(rows), forecaster(rows))
        rows, stands_for = rows[told], stands_for[told]
    found = corrections(given, goals, rows, stands_for, witness)
    return _bars(given, goals, size, forecaster, as_of, np.where(by_target(given), found, 1))


def keep_promise(
    given: Circumstances, goals: Goals, forecasts: Forecasts, as_of: date, witness: Witness, checkable: Bools
) -> Policies:
    """Policies for a whole company whose forecasts are at hand."""
    checkable = checkable & _can_be_checked(given, goals, forecasts)
    terms = terms_from_samples(given, goals, _size(forecasts, goals), forecasts.where, as_of, witness, checkable)
    return steps.set_policies(replace(given, terms=terms), forecasts, as_of)


def decide_again(
    variants: Sequence[tuple[Circumstances, Goals]],
    hindsight: Hindsight,
    days: Sequence[date],
    progress: Callable[[float], None] = lambda _: None,
) -> Floats:
    """(variant, point and level, row, day): what a plan on each of these days would have set."""
    size = len(hindsight.by_date)
    checkable = np.arange(size) % (size // MOST_KEPT + 1) == 0
    earlier = [Decisions(given, goals, hindsight, np.flatnonzero(checkable)) for given, goals in variants]
    decided = np.zeros((len(variants), 2, size, len(days)))
    for at, day in enumerate(days):
        progress(at / len(days))
        forecasts = hindsight.forecast(day)
        for variant, (given, goals) in enumerate(variants):
            policies = keep_promise(given, goals, forecasts, day, partial(earlier[variant].before, day), checkable)
            decided[variant, :, :, at] = policies.order_point, policies.order_level
    return decided
