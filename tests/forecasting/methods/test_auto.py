from datetime import date

import numpy as np
import pytest
from pytest import approx

from forecasting.methods.cleaning import clean
from forecasting.methods.engine import forecast_history

AS_OF = date(2026, 1, 1)
WAVE = 1 + 0.6 * np.sin(np.arange(60) * np.pi / 6)


def forecast(history, horizon=12):
    return forecast_history(np.atleast_2d(np.array(history, float)), AS_OF, horizon)


def cleaned(values, **options):
    return clean(np.array([values], float), **options)[0].tolist()


def test_it_says_what_it_saw():
    random = np.random.default_rng(1)
    means = {"steady": np.full(36, 100), "trending": np.linspace(50, 150, 36), "seasonal": 100 * WAVE[:36]}
    for pattern, mean in (means | {"intermittent": np.full(36, 0.6)}).items():
        assert (forecast(random.poisson(mean, (200, 36))).pattern == pattern).mean() > 0.85
    assert (forecast([4, 6]).pattern[0], forecast([9] * 12 + [0] * 24).pattern[0]) == ("new", "dead")


def test_a_regular_seller_that_stopped_has_ended_but_a_rare_one_has_not():
    found = forecast([[20] * 12 + [0] * 24, [20, 0, 0, 0, 0, 0] * 2 + [0] * 24, [20] * 24 + [0] * 12])
    assert found.method.tolist() == ["ended", "slow_mover", "slow_mover"]
    assert (found.count_moments(date(2026, 1, 1), np.full(3, 90))[0] > 0).tolist() == [False, True, True]


@pytest.mark.parametrize("months", [18, 24, 48])
def test_a_growing_season_is_followed_from_a_short_history(months):
    mean = (200 * WAVE * 1.015 ** np.arange(60))[: months + 12]
    made = forecast(mean[:months] * np.random.default_rng(2).normal(1, 0.05, (100, months)))
    assert np.abs(made.monthly / mean[months:] - 1).mean() < 0.13


def test_an_item_that_sells_only_in_summer_is_seasonal():
    year = np.array([0, 0, 0, 0, 0, 40, 90, 60, 0, 0, 0, 0])
    made = forecast(np.random.default_rng(3).poisson(np.tile(year, 3)))
    assert made.pattern[0] == "seasonal"
    assert made.monthly[0] == approx(year, rel=0.2, abs=0.5)


@pytest.mark.parametrize("months", [6, 12, 36])
def test_the_error_over_a_lead_time_is_as_stated(months):
    demand = np.random.default_rng(months).normal(100, 15, (2000, months + 3))
    made = forecast(demand[:, :months], 3)
    error = (demand[:, months:] - made.monthly).sum(axis=1)
    assert 0.9 < (np.abs(error) < 1.96 * made.cumulative_sigma[:, 2]).mean() < 0.99


def test_a_slow_mover_keeps_a_rate_and_its_lumps():
    made = forecast([[0, 8] + [0] * 22, [1, 0, 0] * 8])
    assert (made.monthly > 0).all()
    dispersion = made.cumulative_sigma[:, 0] ** 2 / made.monthly[:, 0]
    assert dispersion[0] > 8 > 1.5 > dispersion[1] > 1


def test_an_item_that_never_sold_has_no_forecast_but_a_distribution():
    made = forecast([[0] * 24, [np.nan] * 24])
    mean, variance = made.count_moments(AS_OF, np.array([90.0, 90.0]))
    assert not made.monthly.any()
    assert 0 < mean[0] < variance[0] < 0.01 and mean[1] == 0


def test_the_months_before_a_launch_are_not_demand():
    assert forecast([0] * 30 + [100] * 5).monthly[0] == approx(np.full(12, 100))


def test_no_row_depends_on_its_batch():
    random = np.random.default_rng(4)
    history = random.poisson(random.lognormal(1, 2, (40, 1)) * WAVE).astype(float)
    history[np.arange(60) < random.choice([0, 30, 44, 58], (40, 1))] = np.nan
    together = forecast(history)
    for at, series in enumerate(history):
        alone = forecast(series[np.isfinite(series)])
        assert alone.monthly[0] == approx(together.monthly[at], rel=1e-9)
        assert alone.cumulative_sigma[0] == approx(together.cumulative_sigma[at], rel=1e-9)


@pytest.mark.parametrize(
    ("history", "expected"),
    [([10, -4, 10], [6, 0, 10]), ([9, 8, 2, -4], [9, 4, 2, 0]), ([3, 2, -4], [1, 0, 0]), ([-5, 2, -9], [0, 0, 0])],
)
def test_returns_go_back(history, expected):
    assert cleaned(history) == expected


@pytest.mark.parametrize("at", [0, 20, 35])
def test_a_lone_spike_is_pulled_in(at):
    history = np.random.default_rng(5).poisson(50, 36).tolist()
    result = cleaned([*history[:at], 600, *history[at + 1 :]])
    assert 45 < result.pop(at) < 85
    assert result == history[:at] + history[at + 1 :]


@pytest.mark.parametrize(
    "history",
    [
        ([20] * 11 + [300]) * 3,
        [20] * 11 + [300] + [22] * 11 + [280],
        [20] * 8 + [300] + [20] * 8,
        [0, 0, 1, 0, 0, 0, 12, 0, 2, 0, 0, 1] + [0, 1, 0, 0, 0, 0] * 3,
        [20] * 30 + [100, 105],
    ],
    ids=["peak", "peak seen twice", "month seen once", "lump", "step"],
)
def test_what_is_not_an_outlier(history):
    assert cleaned(history) == history


def test_a_stockout_is_raised_to_its_season_and_a_correction_is_kept():
    history, marked = 100 * WAVE[:36], np.arange(36)[None] == 27
    assert cleaned(np.where(marked[0], 5, history), stockouts=marked)[27] == approx(160, rel=0.06)
    assert cleaned(history, corrections=np.where(marked, 5000, np.nan))[27] == 5000
