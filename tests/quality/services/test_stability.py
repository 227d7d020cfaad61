"""Random studies are seldom called unstable, and those with a real change nearly always are."""

import numpy as np
import pytest

from quality.methods.distributions import fit
from quality.methods.rules import apply_rules
from quality.methods.shewhart import VARIABLE, Samples, location_limits, process_of, spread_limits, summarise
from quality.methods.stability import false_alarm_rate
from quality.models import Characteristic
from quality.selectors.points import Plotted, Point
from quality.selectors.stability import unstable
from tests import make
from tests.quality.build import characteristic

AT = np.arange(25)[:, None]


def is_unstable(table, chart, rules="western_electric", distribution=None, size=None):
    rows = table.tolist()
    samples = Samples.of(chart, [tuple(vars(summarise(chart, row, size)).values()) for row in rows])
    process = process_of(chart, samples)
    lines, points = location_limits(chart, process, samples.sizes), []
    found = list(apply_rules(samples.values, lines, rules).values())
    spread = spread_limits(chart, process, samples.sizes) if chart in VARIABLE else None
    found += [spread.beyond(samples.spreads)] if spread else []
    for at, signalled in enumerate(np.any(found, axis=(0, 1))):
        location = Plotted(samples.values[at], lines.center[at], lines.lower[at], lines.upper[at])
        point = Point(at, "", None, "", "", "", rows[at], samples.sizes[at], 1, location, None, "", "", "")
        point.spread = spread and Plotted(samples.spreads[at], spread.center[at], spread.lower[at], spread.upper[at])
        point.signals = {"any": True} if signalled else {}
        points.append(point)
    fitted = distribution and fit(distribution, table.ravel())
    return unstable(Characteristic(chart=chart, rules=rules), points, samples, fitted)


def share(draw, *chart, trials=100, **more):
    random = np.random.default_rng(7)
    return np.mean([is_unstable(draw(random), *chart, **more) for _ in range(trials)])


def test_false_alarms_come_as_often_as_the_normal_table_says():
    assert false_alarm_rate("limits") == pytest.approx(0.0027, rel=0.2)


@pytest.mark.parametrize(
    ("draw", "chart", "more"),
    [
        (lambda r: r.normal(size=(25, 5)), "xbar_r", {}),
        (lambda r: r.normal(size=(100, 10)), "xbar_s", {"rules": "nelson", "trials": 50}),
        (lambda r: r.lognormal(0, 0.5, (100, 1)), "individuals", {"distribution": "lognormal", "trials": 50}),
        (lambda r: r.poisson(2, (40, 1)), "c", {"rules": "limits"}),
    ],
)
def test_chance_alone_is_seldom_unstable(draw, chart, more):
    assert share(draw, chart, **more) <= 0.08


@pytest.mark.parametrize(
    ("draw", "chart", "more"),
    [
        (lambda r: r.normal(size=(25, 5)) + 1.2 * (AT >= 12), "xbar_r", {}),
        (lambda r: r.normal(size=(25, 5)) + AT / 12, "xbar_r", {}),
        (lambda r: r.normal(size=(25, 5)) + 3 * (AT == 9), "xbar_r", {}),
        (lambda r: r.normal(size=(25, 5)) * (1 + 2 * (AT >= 18)), "xbar_r", {}),
        (
            lambda r: r.lognormal(0.8 * (np.arange(100)[:, None] >= 60), 0.5),
            "individuals",
            {"distribution": "lognormal"},
        ),
        (lambda r: r.binomial(200, 0.03 + 0.05 * (AT >= 18)), "p", {"size": 200}),
    ],
    ids=["shift", "drift", "one wild subgroup", "more spread", "skewed shift", "more defectives"],
)
def test_a_real_change_is_unstable(draw, chart, more):
    assert share(draw, chart, trials=30, **more) >= 0.9


@pytest.mark.django_db
@pytest.mark.parametrize(("shift", "verdict"), [(0, "capable"), (0.8, "unstable")])
def test_a_skewed_process_is_judged_by_its_own_distribution(shift, verdict):
    characteristic("C", chart="individuals", subgroup_size=1, usl=40, distribution="lognormal")
    readings = np.random.default_rng(3).lognormal(shift * (np.arange(100) >= 50), 0.5)
    rows = [f"C,{at},{x:.4f},yes" for at, x in enumerate(readings)]
    make.load(measurements="\n".join(["characteristic,subgroup,value,confirmed", *rows]))
    assert any(row["signals"] for row in make.export("chart_points"))
    assert make.export("capability")[0]["verdict"] == verdict
