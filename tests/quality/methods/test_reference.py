"""Montgomery's data sets, imported as a user would, against the results that the R package qcc publishes."""

import csv
import json

import pytest
from pytest import approx

from quality.models import Characteristic
from quality.selectors.capability import capability_report
from quality.selectors.points import latest_points
from tests import make

CHARTS = {"S": "xbar_s", "p": "p", "np": "np", "c": "c", "u": "u"}
CASES = 17


def load(folder, case):
    settings = case["settings"]
    own = {name: settings.get(name, "") for name in ("lsl", "usl", "target")} | {
        "chart": CHARTS.get(case["chart"], "xbar_r"),
        "drift_alarm": case["chart"] if case["chart"] in ("ewma", "cusum") else "none",
        "ewma_weight": settings.get("weight", ""),
        "ewma_width": settings.get("nsigmas", ""),
        "cusum_slack": settings.get("k", ""),
        "cusum_limit": settings.get("h", ""),
    }
    lines = ["characteristic,subgroup,value,size,phase,excluded"]
    for sample, value, *size, phase in list(csv.reader((folder / case["data"]).read_text().splitlines()))[1:]:
        if phase == "1" or not settings.get("phase_1_only"):
            cause = "Known cause" if int(sample) in settings.get("exclude", []) else ""
            lines.append(f"X,{sample},{value},{''.join(size)},{'study' if phase == '1' else 'monitor'},{cause}")
    make.load(
        characteristics=f"code,{','.join(own)}\nX,{','.join(map(str, own.values()))}", measurements="\n".join(lines)
    )


@pytest.mark.parametrize("number", range(CASES))
def test_a_published_case(db, reference_data, number):
    cases = json.loads((reference_data / "spc/expected.json").read_text())["cases"]
    assert len(cases) == CASES
    case = cases[number]
    kind = case["chart"]
    load(reference_data / "spc", case)
    characteristic = Characteristic.objects.get()
    study, points = characteristic.current_study(), latest_points(characteristic, 100)
    line = points[0].spread if kind in "RS" else points[0].location
    rule = "spread" if kind in "RS" else kind if kind in ("ewma", "cusum") else "beyond_limits"
    got = vars_of(line) | {
        "sigma": (line.ucl - line.center) / 3 if kind in ("p", "np") else study.sigma,
        "beyond_limits": [int(p.label) for p in points if rule in p.signals],
        "western_electric_other_signals": [int(p.label) for p in points if p.signals and rule not in p.signals],
    }
    if kind == "capability":
        result = capability_report(characteristic, study).capability
        fit = result.within
        got |= {"cp": fit.potential.value, "cpk": fit.actual.value, "cpl": fit.lower, "cpu": fit.upper}
        got["cpm"] = result.cpm.value
    for name, expected in case["expected"].items():
        value = expected["value"]
        if name == "limits_by_sample":
            for sample, limits in value.items():
                ewma = points[int(sample) - 1].ewma
                assert [ewma.lcl, ewma.ucl] == approx(limits, abs=1e-5)
        elif isinstance(value, list):
            assert got[name] == value, name
        elif kind == "capability":
            assert round(got[name], len(str(value).split(".")[1]) + (value == 1.7)) == approx(value, abs=1.1e-3), name
        else:
            # The source rounds d2 to 2.326.
            assert got[name] == approx(value, **{"abs": 1e-5} if value > 70 else {"rel": 5e-5}), name


def vars_of(line):
    return {"center": line.center, "lcl": line.lcl, "ucl": line.ucl}
