"""Fitted distributions, Laney's charts and the capability of counts, beside independent calculations."""

import numpy as np
import pytest
from scipy import stats

from quality.methods.distributions import Origin, fit, plotting_positions
from quality.methods.performance import chosen_fit, counted_capability, percentile_fit, too_many_outside
from quality.methods.shewhart import Samples, location_limits, process_of

TRUE = {
    "lognormal": stats.lognorm(0.5, scale=2),
    "weibull": stats.weibull_min(1.6, scale=3),
    "gamma": stats.gamma(2.5, scale=1.2),
    "folded_normal": stats.foldnorm(1.2, scale=2),
}


def ideal(distribution, count=2000):
    return distribution.ppf(plotting_positions(count))


@pytest.mark.parametrize("name", TRUE)
def test_a_fit_finds_the_true_percentile_index_and_is_chosen_for_its_own_readings(name):
    true, readings = TRUE[name], ideal(TRUE[name])
    fitted = chosen_fit("auto", readings, Origin(), None, 9)
    found = percentile_fit(fitted, readings, None, 9)
    assert fitted.name == name
    assert found.actual.value == pytest.approx((9 - true.median()) / (true.ppf(0.99865) - true.median()), rel=0.01)
    assert found.ppm == pytest.approx(1e6 * true.sf(9), rel=0.08)
    assert (found.potential, found.lower) == (None, None)


def test_a_process_under_a_natural_ceiling_mirrors_one_above_a_floor():
    impurity = ideal(TRUE["gamma"], 200)
    up = percentile_fit(fit("gamma", impurity), impurity, None, 9)
    down = percentile_fit(fit("gamma", 100 - impurity, Origin(100, -1)), 100 - impurity, 91, None)
    assert (down.lower, down.ppm) == pytest.approx((up.upper, up.ppm))


def test_the_interval_of_a_fitted_index_covers_the_truth_about_as_often_as_it_says():
    true, random = TRUE["lognormal"], np.random.default_rng(4)
    index = (9 - true.median()) / (true.ppf(0.99865) - true.median())
    samples = true.rvs((40, 100), random_state=random)
    found = [percentile_fit(fit("lognormal", one), one, None, 9).actual for one in samples]
    assert sum(one.low < index < one.high for one in found) >= 34
    scatter = np.std([one.value for one in found])
    assert np.mean([one.high - one.low for one in found]) == pytest.approx(
        2 * stats.t.isf(0.025, 9) * scatter, rel=0.35
    )


def test_normal_readings_stay_normal_and_a_fit_never_flatters_unasked():
    assert chosen_fit("auto", ideal(stats.norm(74, 0.01), 125), Origin(), 73.95, 74.05).name == "normal"
    skewed = ideal(TRUE["lognormal"], 125)
    assert [chosen_fit("", skewed, Origin(), *limits).name for limits in [(None, 9), (0.1, None)]] == [
        "lognormal",
        "normal",
    ]
    assert chosen_fit("normal", skewed, Origin(), None, 9).name == "normal"


@pytest.mark.parametrize(
    ("readings", "cause"),
    [
        (np.arange(1.0, 11), "takes 30 readings"),
        (np.arange(-1.0, 40), "below 0"),
        (np.tile([1.0, 2], 20), "finer gauge"),
    ],
)
def test_a_fit_that_cannot_be_made_says_why(readings, cause):
    with pytest.raises(ValueError, match=cause):
        chosen_fit("weibull", readings, Origin(), None, 50)


def test_one_bad_reading_condemns_a_short_study_but_not_a_long_record():
    assert (too_many_outside(1, 125), too_many_outside(5, 100_000), too_many_outside(0, 5)) == (True, False, False)


def test_counts_have_exact_intervals():
    exact = stats.binomtest(7, 400).proportion_ci()
    found = counted_capability(7, 400, binomial=True)
    assert (found.rate.low, found.rate.high, found.equivalent) == pytest.approx((*exact, stats.norm.isf(7 / 400) / 3))
    # The tables' limits for a Poisson count of 10 are 4.795 and 18.39.
    rate = counted_capability(10, 2, binomial=False).rate
    assert (rate.low, rate.high) == pytest.approx((4.795 / 2, 18.39 / 2), abs=1e-3)


@pytest.mark.parametrize("chart", ["laney_p", "laney_u"])
def test_laneys_limits_for_equal_sizes_are_those_of_an_individuals_chart(chart):
    rates = np.array([0.031, 0.045, 0.038, 0.052, 0.029, 0.041])
    samples = Samples.of(chart, [(10_000, rate, None, rate) for rate in rates])
    limits = location_limits(chart, process_of(chart, samples), samples.sizes)
    assert limits.upper == pytest.approx(rates.mean() + 2.66 * np.abs(np.diff(rates)).mean(), rel=1e-3)
