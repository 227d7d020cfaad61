import numpy as np
import pytest
from pytest import approx

from quality.methods import constants, drift
from quality.methods.capability import capability, far_from_normal, freedom
from quality.methods.readings import parse_reading
from quality.methods.rules import apply_rules
from quality.methods.shewhart import Process, Samples, estimate, location_limits, spread_limits, summarise, total


def samples(chart, subgroups, sizes=None):
    sizes = sizes or [None] * len(subgroups)
    return Samples.of(
        chart, [list(vars(summarise(chart, *pair)).values()) for pair in zip(subgroups, sizes, strict=True)]
    )


def lines(limits):
    return limits.lower[0], limits.upper[0]


def test_constants_match_closed_forms_and_published_factors():
    assert constants.d2(2) == approx(2 / np.sqrt(np.pi))
    assert constants.d3(2) == approx(np.sqrt(2 - 4 / np.pi))
    assert [constants.d2(n) for n in (5, 10, 25)] == approx([2.326, 3.078, 3.931], abs=5e-4)
    assert [constants.d3(n) for n in (5, 10, 25)] == approx([0.864, 0.797, 0.708], abs=5e-4)
    assert [constants.c4(n) for n in (2, 14, 25)] == approx([0.7979, 0.981, 0.9896], abs=1e-4)
    aiag = [1.880, 1.187, 0.796, 0.691, 0.548, 0.508, 0.433, 0.412, 0.362]
    assert [3 * constants.median_error(n) / constants.d2(n) for n in range(2, 11)] == approx(aiag, abs=1.5e-3)


@pytest.mark.parametrize(
    ("chart", "counts", "sizes", "size", "upper"),
    [
        ("p", [1, 0, 2, 0, 1], [50, 55, 53, 52, 55], 53, 0.0653),
        ("np", [2, 3] * 4, [60] * 8, 60, 7.144),
        ("c", [1] * 10 + [0] * 90, [1] * 100, 1, 1.049),
        ("u", [1] * 15 + [0] * 35, [2] * 30 + [3] * 20, 2.4, 0.810),
    ],
)
def test_worked_attribute_examples(chart, counts, sizes, size, upper):
    process = estimate(chart, total(chart, samples(chart, [[c] for c in counts], sizes)))
    assert lines(location_limits(chart, process, np.array([size]))) == approx((0, upper), rel=1e-3)


@pytest.mark.parametrize(
    ("chart", "n", "center", "spread", "spec", "limits", "spread_upper", "cp", "cpk"),
    [
        ("xbar_r", 5, 96.25, 2.25, (90, 100), (94.952, 97.548), 4.758, 1.723, 1.292),
        ("median_r", 4, 10.32, 0.036, (10, 10.5), (10.291, 10.349), 0.0822, 4.77, 3.43),
        ("individuals", 1, 4028.45 / 20, 8.16 / 19, (200, 204), (200.281, 202.564), 1.403, 1.751, 1.246),
        ("xbar_s", 15, 1.016, 0.0085, (1, 1.08), (1.0093, 1.0227), 0.01336, 1.541, 0.616),
    ],
)
def test_worked_variable_examples(chart, n, center, spread, spec, limits, spread_upper, cp, cpk):
    if n == 1:
        data = [[center + spread / 2], [center - spread / 2]] * 10
    else:
        shape = np.linspace(-0.5, 0.5, n)
        data = [list(center + spread * shape / (shape.std(ddof=1) if chart == "xbar_s" else 1))] * 10
    taken = samples(chart, data)
    process = estimate(chart, total(chart, taken))
    assert lines(location_limits(chart, process, taken.sizes)) == approx(limits, abs=5e-5 if n == 15 else 6e-4)
    assert spread_limits(chart, process, taken.sizes).upper[0] == approx(spread_upper, rel=1e-3)
    fit = capability(np.ravel(data), process.sigma, freedom(chart, taken), *spec, None).within
    assert (fit.potential.value, fit.actual.value) == approx((cp, cpk), rel=1e-3)


def test_attribute_limits_follow_each_subgroups_own_size():
    assert location_limits("u", Process(4, 2), np.array([1, 4, 0.25])).upper == approx([10, 7, 16])
    assert location_limits("p", Process(0.5, 0.5), np.array([100, 4])).upper == approx([0.65, 1])


@pytest.mark.parametrize(
    ("chart", "n"),
    [("xbar_r", 5), ("xbar_s", 12), ("median_r", 4), ("median_r", 5), ("median_r", 24), ("individuals", 1)],
)
def test_about_27_in_10000_are_false_alarms(chart, n):
    data = np.random.default_rng(10).normal(50, 2, (200_000, n))
    values = np.median(data, axis=1) if chart == "median_r" else data.mean(axis=1)
    spreads = data.std(axis=1, ddof=1) if chart == "xbar_s" else np.ptp(data, axis=1)
    taken = Samples.of(chart, np.column_stack([np.full(len(data), n), values, spreads, values]))
    limits = location_limits(chart, estimate(chart, total(chart, taken)), taken.sizes)
    assert np.mean(np.logical_or(*limits.beyond(values))) == approx(0.0027, abs=0.0005)


def fired(values, rule_set="nelson", n=1):
    limits = location_limits("xbar_r", Process(0, 1), np.full(len(values), n))
    found = apply_rules(np.array(values, dtype=float), limits, rule_set)
    return {rule: list(np.flatnonzero(up | down) + 1) for rule, (up, down) in found.items() if (up | down).any()}


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([3, 0, 0, -3.01], {"beyond_limits": [4]}),
        ([2.1, 0, 2.1, 0.5], {"two_of_three": [3]}),
        ([2.1, 0, -2.1], {}),
        ([-1.1, -1.1, 0.3, -1.1, -1.1], {"four_of_five": [5]}),
        ([0.5] * 9, {"nine_one_side": [9]}),
        ([0.5] * 4 + [0] + [0.5] * 8, {}),
        ([-0.5, -0.3, -0.1, 0.1, 0.3, 0.5], {"six_trending": [6]}),
        ([-0.5, -0.3, -0.1, -0.1, 0.1, 0.3, 0.5], {}),
        ([0.5, -1.5] * 7, {"fourteen_alternating": [14]}),
        ([0.7, 0.7, -0.7, -0.7] * 4, {"fifteen_within": [15, 16]}),
        ([1.5, 1.5, -1.5, -1.5] * 2, {"eight_outside": [8]}),
    ],
)
def test_each_nelson_rule_fires_on_its_pattern_and_no_sooner(values, expected):
    assert fired(values) == expected


def test_western_electric_runs_are_eight_and_zones_use_the_sigma_of_the_mean():
    assert fired([0.5] * 8, "western_electric") == {"eight_one_side": [8]}
    assert "fifteen_within" not in fired([0.7, 0.7, -0.7, -0.7] * 4, n=4)


def test_ewma_and_cusum_follow_their_recursions():
    values = np.array([1.0, 2, -3, 0.25])
    limits = location_limits("individuals", Process(0, 1), np.ones(4))
    average, band = drift.ewma(values, limits, 0.5, 3)
    assert average == approx([0.5, 1.25, -0.875, -0.3125])
    assert band.upper == approx(3 * np.sqrt((1 - 0.25 ** np.arange(1, 5)) / 3))
    assert np.array(drift.cusum(values, limits, 0.5)) == approx(np.array([[0.5, 2, 0, 0], [0, 0, 2.5, 1.75]]))


@pytest.mark.parametrize(("chart", "shape"), [("xbar_r", (25, 5)), ("individuals", (40, 1))])
def test_confidence_intervals_cover_the_truth_95_times_in_100(chart, shape):
    covered = []
    for data in np.random.default_rng(3).normal(1, 1, (1000, *shape)):
        taken = samples(chart, data.tolist())
        got = capability(data.ravel(), estimate(chart, total(chart, taken)).sigma, freedom(chart, taken), -6, 6, 0)
        indices = got.within.potential, got.within.actual, got.overall.potential, got.overall.actual, got.cpm
        covered.append([i.low < true < i.high for i, true in zip(indices, [2, 5 / 3, 2, 5 / 3, 2**0.5], strict=True)])
    assert np.mean(covered, axis=0) == approx([0.95] * 5, abs=0.022)


def test_a_one_sided_specification_has_cpk_and_ppm_but_no_cp():
    got = capability(np.array([-1.0, 0, 1]), 1, 2, None, 3, None)
    assert (got.within.potential, got.cpm, got.within.actual.value) == (None, None, 1)
    assert got.within.ppm == approx(1349.9, abs=0.1)


def test_skew_is_far_from_normal_but_a_coarse_gauge_is_not():
    random = np.random.default_rng(1)
    assert far_from_normal(random.exponential(1, 125))
    assert not far_from_normal(random.normal(0, 1, 8000).round())


def test_a_reading_takes_either_decimal_mark_and_nothing_doubtful():
    assert [parse_reading(text) for text in ("1,15", "1.15", " +001,150\r", "0", "-,5")] == [1.15, 1.15, 1.15, 0, -0.5]
    for text in ("", " ", "1,234.5", "1 2", "nan", "inf", "1e999", "1_0"):
        with pytest.raises(ValueError, match=r"^is "):
            parse_reading(text)
