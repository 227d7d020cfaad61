"""Sampling plans and gauge studies against published figures. The readings come from the reference data."""

import csv
import json

import numpy as np
import pytest

from quality.methods.gauges import by_anova, by_average_and_range, crossed
from quality.methods.sampling import Plan, chance_to_accept, outgoing_limit, plan_for, severity, smallest_plan


def test_the_smallest_plans_are_the_published_ones():
    """From the manuals of the R packages AcceptanceSampling and AccSamplingDesign, and Minitab's AOQL."""
    assert smallest_plan(0.05, 0.05, 0.15, 0.075) == Plan(80, 7)
    assert smallest_plan(0.01, 0.02, 0.05, 0.15) == Plan(144, 4)
    limit, at = outgoing_limit(Plan(52, 2), lot=5000)
    assert (round(limit, 5), round(at, 3)) == (0.02603, 0.043)


def test_the_operating_curve_is_the_published_one(reference_data):
    with (reference_data / "gauges" / "sampling_points.csv").open() as file:
        rows = list(csv.DictReader(file))
    found = [chance_to_accept(Plan(int(row["n"]), int(row["c"])), float(row["fraction_defective"])) for row in rows]
    assert len(rows) > 10 and found == pytest.approx([float(row["published_accept"]) for row in rows], abs=0.0011)


@pytest.mark.parametrize(
    ("lots", "state"),
    [
        ("", "normal"),
        ("x....x", "normal"),
        ("x...x", "tightened"),
        ("xx....", "tightened"),
        ("xx....x....", "tightened"),
        ("xx.....", "normal"),
        ("xx.....x", "normal"),
        ("......", "skipping"),
        ("xx..........", "normal"),
        ("xx...........", "skipping"),
        ("......x", "normal"),
    ],
)
def test_a_vendors_record_tightens_and_skips(lots, state):
    assert severity([lot == "." for lot in lots], skip_after=6) == state


def test_a_tightened_plan_is_harder_and_a_small_lot_is_inspected_whole():
    assert [plan_for(plan, "tightened", 1000) for plan in (Plan(50, 2), Plan(20, 0))] == [Plan(50, 1), Plan(32, 0)]
    assert plan_for(Plan(80, 7), "normal", 24) == Plan(24, 2)


def published(reference_data, name):
    with (reference_data / "gauges" / f"{name}.csv").open() as file:
        values = crossed((row["part"], row["operator"], float(row["value"])) for row in csv.DictReader(file)).values
    return values, json.loads((reference_data / "gauges" / "expected.json").read_text())[name]


@pytest.mark.parametrize("name", ["aiag", "thermal_impedance"])
def test_the_analysis_of_variance_is_the_published_one(reference_data, name):
    values, expected = published(reference_data, name)
    anova = by_anova(values)
    found, crossing = anova.components, anova.sources[2]
    names = ["ss_part", "ss_operator", "ss_interaction", "ss_repeatability"]
    figures = dict(zip(names, (source.squares for source in anova.sources), strict=True)) | {
        "interaction_f": crossing.f,
        "interaction_p": crossing.p,
        "interaction_pooled": anova.pooled,
        "percent_contribution": 100 * (found.grr / found.total) ** 2,
        "percent_study_variation": found.percent_study,
        "ndc": found.ndc,
        **{
            f"var_{one}": getattr(found, one) ** 2
            for one in ("repeatability", "operator", "interaction", "part", "grr")
        },
    }
    assert {key: figures[key] for key in expected} == pytest.approx(expected, rel=7e-4, abs=1e-6)


def test_average_and_range_agrees_with_the_manuals_constants(reference_data):
    """K1 = 0.5908 for three trials, K2 = 0.5231 for three operators, K3 = 0.3146 for ten parts."""
    values, _ = published(reference_data, "aiag")
    equipment = 0.5908 * np.ptp(values, axis=2).mean()
    appraiser = np.sqrt((0.5231 * np.ptp(values.mean(axis=(0, 2)))) ** 2 - equipment**2 / 30)
    found = by_average_and_range(values)
    expected = equipment, appraiser, 0.3146 * np.ptp(values.mean(axis=(1, 2)))
    assert (found.repeatability, found.reproducibility, found.part) == pytest.approx(expected, rel=3e-4)


def test_a_study_without_an_interaction_is_worked_out_by_hand():
    # Parts of 0, 10 and 20, one operator 2 above the other, and trials 1 either side: the pooled error is 12 / 8.
    values = np.array([0, 10, 20])[:, None, None] + np.array([0, 2])[:, None] + np.array([-1.0, 1.0])
    found = by_anova(values).components
    assert (found.repeatability**2, found.operator**2, found.part**2) == pytest.approx((1.5, 10.5 / 6, 398.5 / 4))
