"""Worked examples of Thomopoulos, Ballou and Krajewski, with their corrected figures."""

from datetime import date

import numpy as np
import pytest
from pytest import approx

from forecasting.methods import averages, intermittent, smoothing
from forecasting.methods.accuracy import score
from forecasting.methods.calendar import Calendar
from forecasting.methods.drivers import fill_driver, regress
from forecasting.methods.engine import fit_models, forecast_history
from forecasting.methods.estimates import Estimate, discounts
from forecasting.methods.families import top_down
from forecasting.methods.forecasts import Forecasts
from forecasting.methods.named import MODELS, Constants
from forecasting.methods.requirements import whole_units, with_advance_demand
from forecasting.methods.theta import theta

LEVEL = [6, 10, 6, 2, 7, 10, 3, 8, 3, 8, 7, 5]
RISING = [4, 7, 8, 10, 6, 8, 6, 8, 8, 8, 9, 11]
ORDERS = [37, 40, 41, 37, 45, 50, 43, 47, 56, 52, 55, 54]


def row(values):
    return np.array([values], float)


def one(value):
    return np.array([value], float)


def run(name, values, horizon=1, **constants):
    return MODELS[name].run(row(values), horizon, Constants(**constants)).mean[0]


@pytest.mark.parametrize(
    ("name", "values", "constants", "expected"),
    [
        ("naive", [3, 9, 7], {}, [7, 7]),
        ("moving_average", [99, *LEVEL], {}, [6.25, 6.25]),
        ("moving_average", [50, 65, 52, 56], {"window": 3}, [57.667]),
        ("weighted_average", [130, 110, 90], {"window": 3}, [103.333]),
        ("trend_regression", RISING, {}, [9.7727, 10.0839, 10.3951]),
        ("trend_regression", ORDERS, {}, [57.62]),
        ("horizontal_discount", [8, 10, 6, 4, 7, 10, 3, 8, 3, 8, 7, 5], {}, [6.3678]),
        ("trend_discount", RISING, {}, [9.909, 10.244, 10.579]),
        ("horizontal_smoothing", [10, 13], {}, [10.3]),
        ("horizontal_smoothing", [105, 100, 80, 110, 115, 105, 110, 125, 120], {"alpha": 0.2}, [111.47]),
        ("trend_smoothing", [975, 1100, 1400, 1000], {"alpha": 0.2, "beta": 0.3}, [1117.67]),
        ("adjusted_smoothing", ORDERS, {"alpha": 0.5, "beta": 0.3}, [54.97]),
        ("seasonal_multiplicative", [*LEVEL, *LEVEL], {}, LEVEL[:3]),
        ("seasonal_additive", [*LEVEL, *LEVEL[:5]], {}, LEVEL[5:8]),
    ],
)
def test_worked_examples(name, values, constants, expected):
    assert run(name, values, len(expected), **constants) == approx(expected, abs=0.006)


def test_one_month_of_smoothing():
    trend = smoothing.revise(smoothing.State(one(10), one(1), one(0)), one(14), 0.2, 0.1, 0)
    assert (trend.level[0], trend.slope[0]) == approx((11.6, 1.06))
    ratios = smoothing.revise(smoothing.State(one(10), one(2), one(1.4)), one(20), 0.1, 0.2, 0.3, ratios=True)
    assert np.ravel(list(vars(ratios).values())) == approx([12.2286, 2.0457, 1.4707], abs=1e-4)
    added = smoothing.revise(smoothing.State(one(10), one(2), one(4)), one(20), 0.1, 0.2, 0.3)
    assert np.ravel(list(vars(added).values())) == approx([12.4, 2.08, 5.08])


def test_residual_deviations():
    assert averages.fit(row(LEVEL), np.ones(12), trend=False).sigma[0] == approx(2.6328, abs=1e-4)
    assert averages.fit(row(RISING), np.ones(12), trend=True).sigma[0] == approx(1.5621, abs=1e-4)


@pytest.mark.parametrize("name", ["moving_average", "trend_regression", "horizontal_discount", "trend_discount"])
def test_window_models_state_the_error_that_they_make(name):
    demand = np.random.default_rng(1).normal(100, 10, (40_000, 15))
    estimate = MODELS[name].run(demand[:, :12], 3, Constants())
    made = (demand[:, 12:] - estimate.mean).sum(axis=1).var()
    assert estimate.cumulative_variance[:, 2].mean() == approx(made, rel=0.03)


def test_decomposition_of_clothing_sales():
    sales = [9458, 11542, 14489, 15754, 17269, 11514, 12623, 16086, 18098, 21030, 12788, 16072]
    # The text takes the last ratio of a season alone; this takes both, over the text's trend values.
    expected = [17887 * (14489 + 16086) / (13025 + 15456), 18373 * (15754 + 18098) / (13512 + 15942)]
    assert averages.decomposition(row(sales), 2, period=5, passes=1).mean[0] == approx(expected, rel=1e-4)


def test_theta_follows_half_the_trend():
    assert np.diff(theta(row(np.arange(10, 70, 2)), 4).mean[0]) == approx([1, 1, 1])


def test_croston_and_tsb_by_hand():
    # Sizes 4 then 6 give 5; intervals 2 then 3 give 2.5.
    assert intermittent.croston(row([0, 4, 0, 0, 6]), 1, 0.5).mean[0, 0] == approx(0.75 * 5 / 2.5)
    # The chance goes 0.4, 0.2, 0.6, 0.3, 0.15, 0.575.
    assert intermittent.tsb(row([0, 4, 0, 0, 6]), 1, 0.5, 0.5).mean[0, 0] == approx(0.575 * 5)


def test_regression_recovers_the_effect_of_each_driver():
    random = np.random.default_rng(2)
    drivers = np.array([random.integers(2000, 2800, 12), random.normal(5, 3, 12)])
    sales = -3016 + 1211 * np.arange(1, 13) + 5.75 * drivers[0] + 109 * drivers[1]
    found = regress(sales[:10], drivers)
    assert found.coefficients == approx([-3016, 1211, 5.75, 109])
    assert found.estimate.mean[0] == approx(sales[10:])
    assert regress(sales[:10], np.ones((1, 12))) is None


def test_a_price_holds_and_an_event_ends():
    assert fill_driver(np.array([np.nan, 5, np.nan, 6, np.nan])).tolist() == [5, 5, 5, 6, 6]
    assert fill_driver(np.array([np.nan, 1, np.nan, 1])).tolist() == [0, 1, 0, 1]


@pytest.mark.parametrize("name", ["auto", *MODELS])
def test_every_model_finishes_awkward_histories(name):
    season = [0, 20, 40, 60, 40, 20, 10, 10, 10, 10, 10, 10]
    histories = [[5], [0, 0, 0], [3, 2, 0], [], [30, 20, 10, 0], [0] * 36, [7] * 36, [1e12, 0, 1e-6] * 12, season * 3]
    history = np.array([[np.nan] * (36 - len(values)) + values for values in histories])
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        made = forecast_history(history, date(2026, 1, 1), 60, np.full(len(history), name, object))
        figures = np.array([made.monthly, made.cumulative_sigma, *made.band(0.95)])
    assert np.isfinite(figures).all() and (figures >= 0).all()
    assert (made.method[0], made.method[3], made.monthly[0, 0]) == ("average", "none", 5)
    assert not made.monthly[[1, 3, 5]].any()
    if name in ("auto", "theta", "decomposition", "seasonal_multiplicative", "seasonal_additive"):
        assert made.monthly[-1, 0] < 0.5 < 50 < made.monthly[-1, 3]


def test_each_row_takes_its_own_constants():
    methods = np.full(2, "horizontal_discount", object)
    fitted = fit_models(np.array([LEVEL, LEVEL], float), 1, methods, {1: Constants(discount=0.5)})
    assert fitted.estimate.mean[:, 0] == approx([discounts(12, 0.9) @ LEVEL, discounts(12, 0.5) @ LEVEL])


def test_advance_demand_and_whole_units():
    assert with_advance_demand(one(60), one(10), one(50))[0] == approx(60.83, abs=0.005)
    assert with_advance_demand(one(0), one(0), one(50))[0] == 50
    assert whole_units(np.array([1.3, 1.4, 1.5, 1.4, 1.3, 1.2])).tolist() == [1, 2, 1, 2, 1, 1]


def quarter(first, monthly):
    return Forecasts(one(1), Calendar().edges(first, 3), row(monthly), row([1, 2, 3]), one(0), one(0))


def test_weekly_and_cumulative_forecasts():
    weekly = quarter(2025 * 12 + 9, [100, 120, 150]).weekly(date(2025, 10, 1), 13)[0]
    assert weekly == approx([22.6] * 4 + [25.68, 28, 28, 28, 29.7] + [33.9] * 4, abs=0.04)
    april = quarter(2025 * 12 + 3, [10, 11, 12])
    totals = [april.demand_over(date(2025, 4, 1), one(days))[0] for days in (18, 45.5, 70)]
    assert totals == approx([6, 15.5, 24.6])


def test_top_down_deviation_matches_a_random_split():
    random = np.random.default_rng(3)
    part = random.binomial(random.normal(100, 20, 200_000).round().clip(0).astype(int), 0.1)
    made = top_down(Estimate(row([100]), row([400]), row([400])), one(0.1))
    assert (made.mean[0, 0], made.variance[0, 0]) == approx((part.mean(), part.var()), rel=0.01)


def test_error_measures_of_the_rocket_maker():
    scores = score(row([np.nan, 80, 110, 115, 105, 110, 125, 120]), row([1, 104, 99, 101, 104, 104, 105, 109]))
    assert (scores.months[0], scores.mad[0], scores.mse[0]) == approx((7, 87 / 7, 1451 / 7))
    assert (scores.mape[0], scores.mapd[0], scores.bias[0]) == approx((0.1196, 87 / 765, -39 / 765), abs=2e-4)
    assert scores.tracking_signal[0] == approx(3.14, abs=0.005)


def test_fiscal_months():
    edges = Calendar("445").edges(2026 * 12, 12)
    assert (edges[0].item(), edges[-1].item()) == (date(2025, 12, 29), date(2027, 1, 4))
    assert (np.diff(edges).astype(int) // 7).tolist() == [4, 4, 5] * 3 + [4, 4, 6]
    for calendar in (Calendar("445"), Calendar("454", 5), Calendar("544", 6)):
        edges = calendar.edges(2020 * 12, 120)
        days = np.arange(edges[0], edges[-1])
        assert (calendar.months_of(days) == 2020 * 12 + np.searchsorted(edges, days, "right") - 1).all()
        assert {day.item().weekday() for day in edges} == {calendar.week_start}
