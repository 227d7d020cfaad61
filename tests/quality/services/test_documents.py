"""Certificates and approvals go by all that is known on the day that they are printed."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from inventory.methods.picking import LotPart
from inventory.models import Lot, WorkCenter
from inventory.services.holds import lot_hold, lot_hold_products, lot_release
from quality.models import Characteristic, Gauge
from quality.selectors.certificates import certificate_of
from quality.selectors.gauges import in_doubt
from quality.selectors.inspections import awaiting
from quality.services.characteristics import characteristic_save
from quality.services.gauges import gauge_calibrate, gauge_save
from quality.services.inspections import inspection_record, nonconformance_dispose
from quality.services.subgroups import subgroup_correct
from tests import make
from tests.inventory.services.test_lots import day, line_for, post, receive, stock
from tests.pdf import text_of
from tests.quality.build import add, characteristic

pytestmark = pytest.mark.django_db
CONFORMS = "This lot conforms to its specification."


def ago(days):
    return timezone.now() - timedelta(days)


@pytest.fixture
def width():
    """Lots L1 to L3 of A, whose width is read with a gauge that passed 30 days ago."""
    make.item_location(), stock("A,MAIN,9,L1,,", "A,MAIN,9,L2,,", "A,MAIN,9,L3,,")
    gauge = gauge_save(user=None, code="MIC", interval_days=60, calibrated_on=day(-30))
    return characteristic("WIDTH", chart="individuals", subgroup_size=1, item=make.item(), lsl=4, usl=6, gauge=gauge)


@pytest.fixture
def printed(api):
    def text(document, **asked):
        answer = api("viewer").post(f"/api/v1/quality-documents/{document}/", {"sku": "A"} | asked)
        return " ".join(text_of(answer).split())

    return text


def statement(code, user=None):
    return certificate_of(Lot.objects.get(code=code), user).statement


def change(made, **values):
    made = Characteristic.objects.get(pk=made.pk)
    characteristic_save(user=make.user("inspector", "ann"), characteristic=made, version=made.version, **values)


def test_a_failed_calibration_withdraws_what_the_gauge_measured_since_it_last_passed(width, printed, api):
    add(width, 5.1, lot="L1", taken_at=ago(40)), add(width, 5.2, lot="L2", taken_at=ago(10))
    assert statement("L2") == CONFORMS
    gauge_calibrate(user=None, gauge=width.gauge, on=day(-2), passed=False)
    assert (Gauge.objects.get().calibrated_on, statement("L1")) == (day(-30), CONFORMS)
    assert "not certified to conform. The readings of WIDTH are in doubt. Gauge MIC failed" in statement("L2")
    assert "In doubt" in printed("approval", lot="L2") and "Conforms" not in printed("approval", lot="L2")
    assert [bool(row["gauge_fault"]) for row in api("viewer").get("/api/v1/subgroups/").json()["results"]] == [1, 0]

    gauge_calibrate(user=None, gauge=width.gauge, on=day(0), passed=True)
    assert "in doubt" in statement("L2")
    add(Characteristic.objects.get(), 5.25, lot="L2")
    assert statement("L2") == CONFORMS and "WIDTH was measured again" in printed("certificate", lot="L2")


def test_a_gauge_that_fails_and_is_adjusted_is_sound_again_that_day(width):
    for passed in (False, True):
        gauge_calibrate(user=None, gauge=width.gauge, on=day(0), passed=passed)
    assert add(Characteristic.objects.get(), 5, lot="L1").warnings == []


def test_a_failure_ends_at_the_first_pass_that_the_register_gave(width):
    gauge_calibrate(user=None, gauge=width.gauge, on=day(-20), passed=False)
    for offset in (-20, -15, -1):
        make.load(gauges=f"code,calibrated_on\nMIC,{day(offset)}")
        assert Gauge.objects.get().failed == (offset == -20)
    make.load(measurements=f"characteristic,subgroup,value,taken_at\nWIDTH,1,5,{day(-17)}\nWIDTH,2,5,{day(-9)}")
    assert [one.label for one in in_doubt(Gauge.objects.get(), None)] == ["1"]


def test_a_file_without_a_gauge_is_checked_against_the_usual_one(width):
    gauge_save(user=None, gauge=width.gauge, version=1, due_on=day(-20))
    gauge_calibrate(user=None, gauge=width.gauge, on=day(-10), passed=True, due_on=day(-5))
    rows = [f"WIDTH,{at},5,L{at},{day(offset)}" for at, offset in [(1, -15), (2, -7), (3, -2)]]
    (outcome,) = make.load(measurements="\n".join(["characteristic,subgroup,value,lot,taken_at", *rows]))
    assert [one.lot for one in in_doubt(Gauge.objects.get(), None)] == ["L3", "L1"]
    assert ["was due for calibration" in statement(code) for code in ("L1", "L2", "L3")] == [True, False, True]
    assert "In doubt: 1 subgroup of WIDTH" in str(outcome.warnings)


def test_each_reading_of_an_approval_has_its_own_lot_and_gauge(width, printed):
    other = gauge_save(user=None, code="CAL")
    add(width, 5.11, lot="L1", gauge=other), add(width, 5.22, lot="L2"), add(width, 5.33, lot="L2")
    today = f"{day(0).day} {day(0):%b %Y}"
    text = printed("approval")
    assert f"5.11 {today}, L1, CAL" in text and f"5.22; 5.33 {today}, L2, MIC" in text


def test_defectives_do_not_conform_unless_a_limit_allows_them(width, printed):
    cracks = characteristic("CRACK", chart="p", subgroup_size=40, item=width.item)
    flaws = characteristic("FLAW", chart="c", subgroup_size=None, item=width.item)
    add(cracks, 3, lot="L1"), add(cracks, 0, lot="L2"), add(flaws, 2, lot="L2"), add(flaws, 2, lot="L3")
    assert "None defective 40 3 defective in 40 Does not conform" in printed("certificate", lot="L1")
    assert "3 defective in 40" in printed("approval", lot="L1")
    assert statement("L2").endswith("conforms in all that was tested. Not tested: WIDTH. No limit is set for FLAW.")
    assert "Nothing that was tested has a specification" in statement("L3")
    change(cracks, usl=0.1)
    assert "conforms" in statement("L1")


@pytest.mark.parametrize("how", ["mistyped", "dated back", "past_specifications.csv"])
def test_limits_that_are_widened_afterwards_are_disclosed(width, printed, how):
    add(width, 5, lot="L2", taken_at=ago(4)), add(width, 6.5, lot="L1", taken_at=ago(3))
    assert "out of specification" in statement("L1")
    if how.endswith("csv"):
        make.load(past_specifications=f"characteristic,valid_until,lsl,usl\nWIDTH,{day(-1)},4,7")
    else:
        change(width, usl=7, **{"mistyped": True} if how == "mistyped" else {"revised_from": ago(9)})
    add(Characteristic.objects.get(), 5, lot="L3")
    assert (statement("L1"), statement("L3")) == (
        f"{CONFORMS} Readings or limits were changed afterwards, as listed.",
        CONFORMS,
    )
    for text in printed("certificate", lot="L1"), printed("approval"):
        assert "Limits changed 4 to 6 → 4 to 7 1" in text and how in text and "No reading was excluded" not in text


def test_a_revision_from_now_changes_nothing_that_was_judged(width):
    add(width, 5, lot="L1")
    change(width, usl=7)
    assert statement("L1") == CONFORMS


def test_a_correction_is_on_the_certificate(width, printed, web):
    subgroup = add(width, 6.7, lot="L1").subgroup
    subgroup_correct(user=make.user("inspector", "ann"), subgroup=subgroup, version=1, readings=[5.7], reason="Misread")
    assert "Corrected 6.7 → 5.7 1 Misread ann" in printed("certificate", lot="L1")
    assert "6.7 → 5.7" in web("viewer").get(f"/quality/lots/{Lot.objects.get(code='L1').pk}/certificate/").text


def test_a_failure_is_not_hidden_by_retiring_it_or_by_who_asks(width):
    add(width, 6.5, lot="L1"), add(characteristic("DEPTH", item=width.item, usl=9), 1, 2, 3, lot="L1")
    change(
        width,
        active=False,
        work_center=WorkCenter.objects.create(code="W", location=make.location("FAR"), hours_per_week=40),
    )
    assert "WIDTH has values out of specification" in statement("L1")
    assert "found at another location" in statement("L1", make.user("viewer", locations=[make.location()]))


def test_a_lot_that_was_made_from_a_held_one_is_certified_only_once_it_is_cleared(width, printed):
    resin = make.item_location("RESIN")
    stock("RESIN,MAIN,5,R1,,")
    post(resin, "consumption", -5, "W1")
    post(make.item_location(), "production", 5, "W1"), add(width, 5, work_order="W1")
    lot_hold(user=None, lot=Lot.objects.get(code="R1"), reason="Damp", products=False)
    assert statement("W1").endswith(
        "not certified to conform. It was made from lot R1 of RESIN, which is on hold: Damp."
    )
    lot_hold_products(user=None, lot=Lot.objects.get(code="R1"))
    lot_release(user=None, lot=Lot.objects.get(code="W1"), note="Tested dry")
    assert statement("W1") == CONFORMS and "though it was made from lot R1" in printed("certificate", lot="W1")


def test_a_concession_is_on_the_certificate_and_a_note_may_be_empty(printed, api):
    make.item(lot_tracked=True, inspection_days=1)
    receive(line_for(make.item_location(), 20), LotPart(Decimal(10), "L1"), LotPart(Decimal(10), "L2"))
    found = inspection_record(user=None, hold=awaiting(None).get(lot="L1"), defectives=2, sample_size=5, note="Dull")
    nonconformance_dispose(user=None, nonconformance=found.nonconformance, kind="use_as_is", note="Waiver 17")
    assert all(words in printed("certificate", lot="L1") for words in ("Concession: 10", "Waiver 17"))
    body = {"hold": awaiting(None).get().pk, "defectives": 0, "sample_size": 5, "note": ""}
    assert api("inspector").post("/api/v1/inspections/", body, format="json").status_code == 201
