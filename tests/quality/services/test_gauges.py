from datetime import timedelta

import pytest
from django.utils import timezone

from quality.models import Gauge, GaugeStudy
from quality.selectors.gauges import in_doubt
from quality.services.gauges import gauge_calibrate
from tests import make
from tests.pdf import text_of
from tests.quality.build import add, characteristic

pytestmark = pytest.mark.django_db


def day(offset):
    return timezone.localdate() + timedelta(offset)


def test_an_overdue_gauge_warns_marks_its_readings_and_is_cleared_by_a_calibration(web, api):
    make.load(gauges=f"code,interval_days,calibrated_on\nMIC,30,{day(-31)}")
    gauge = Gauge.objects.get()
    made, page = characteristic(gauge=gauge), web("inspector")
    assert "was due for calibration" in page.get(f"/quality/entry/{made.pk}/").text
    assert "Gauge to calibrate" in page.get("/").text
    body = {"characteristic": "BORE", "readings": [1, 2, 3]}
    assert "MIC was due" in api("inspector").post("/api/v1/subgroups/", body, format="json").json()["warnings"][0]

    page.post(f"/quality/gauges/{gauge.pk}/calibrate/", {"on": day(0), "passed": "1"})
    make.load(gauges=f"code,interval_days,calibrated_on\nMIC,30,{day(-31)}")
    made.refresh_from_db()
    assert (Gauge.objects.get().due_on, add(made, 1, 2, 4).warnings, in_doubt(gauge, None).count()) == (day(30), [], 1)
    gauge_calibrate(user=None, gauge=gauge, on=day(0), passed=False)
    assert (Gauge.objects.get().fault, in_doubt(gauge, None).count()) == ("Gauge MIC failed its last calibration.", 2)


def test_a_study_is_taken_blind_in_random_order_and_goes_into_the_parts_approval(web, api):
    made = characteristic(item=make.item(), lsl=0, usl=60)
    client, page = api("inspector"), web("inspector")
    start = {"code": "G1", "characteristic": "BORE", "operators": ["Ann", "Bo"], "parts": 3, "trials": 2}
    study = client.post("/api/v1/gauge-studies/", start, format="json").json()
    url = f"/api/v1/gauge-studies/{study['id']}/"
    while due := study["due"]:
        assert "Still to be taken" in client.get(f"{url}result/").json()["problem"]
        value = 10.4321 * int(due["part"]) + 2 * (due["operator"] == "Bo") + 2 * due["trial"]
        assert client.post(f"{url}enter/", {"reading": due["id"] + 1, "value": value}).status_code == 409
        last, study = due, client.post(f"{url}enter/", {"reading": due["id"], "value": value}).json()
    (row,) = make.export("gauge_results")
    assert (float(row["grr"]) ** 2, float(row["percent_tolerance"])) == pytest.approx((3.25, 10 * 3.25**0.5))
    pdf = text_of(client.post("/api/v1/quality-documents/approval/", {"sku": made.item.sku}))
    assert all(words in pdf for words in ("Gauge study G1: marginal", "Not tested", "Interaction of part and operator"))

    client.post(f"{url}retake/", {"reading": last["id"], "reason": "Dropped it"})
    for address in ("", "entry/"):
        assert ".4321" not in page.get(f"/quality/gauges/studies/{study['id']}/{address}").text
    assert make.export("gauge_readings") == []

    client.post("/api/v1/gauge-studies/", start | {"code": "G2", "parts": 20}, format="json")
    order = list(GaugeStudy.objects.get(code="G2").readings.values_list("part", flat=True))
    rounds = [tuple(order[at : at + 20]) for at in range(0, 80, 20)]
    assert len(set(rounds)) == 4 and all(len(set(parts)) == 20 for parts in rounds)


@pytest.mark.parametrize(
    ("keep", "cause"),
    [
        (lambda part, who, trial: (part, who, trial) != (2, "B", 2), "operator B has 1 of part 2"),
        (lambda part, who, trial: (part, who) != (3, "A"), "operator A has 0 of part 3"),
        (lambda part, who, trial: trial == 1, "at least twice"),
        (lambda part, who, trial: part == 1, "needs 3 parts"),
    ],
)
def test_a_study_that_lacks_readings_says_which_and_has_no_figures(keep, cause):
    cells = [(part, who, trial) for part in (1, 2, 3, 4) for who in "AB" for trial in (1, 2) if keep(part, who, trial)]
    rows = [f"S,{part},{who},{trial},{part + trial / 10}" for part, who, trial in cells]
    (outcome,) = make.load(gauge_readings="\n".join(["study,part,operator,trial,value", *rows]))
    (row,) = make.export("gauge_results")
    assert (cause in row["problem"], cause in str(outcome.warnings), row["grr"], row["ndc"]) == (True, True, "", "")
