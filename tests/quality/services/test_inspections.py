"""A delivery from quarantine to its disposition."""

from datetime import timedelta
from decimal import Decimal
from itertools import count

import pytest
from django.utils import timezone

from common.methods.errors import Conflict, Forbidden, Refused
from common.models import Company
from fillrate.selectors.changes import mark_now, touched_since
from inventory.methods.picking import LotPart
from inventory.models import Lot, Stock
from inventory.selectors.trace import Tracer
from inventory.services.adjustments import ledger_reverse
from inventory.services.holds import hold_close, lot_hold, lot_release
from inventory.services.lots import lot_redate
from quality.selectors.inspections import awaiting, sampling_for, to_dispose, visible_nonconformances
from quality.services.inspections import inspection_record, nonconformance_correct, nonconformance_dispose
from quality.services.plans import plan_save
from replenishment.models import Proposal
from tests import make
from tests.inventory.services.test_lots import line_for, receive
from tests.pdf import text_of
from tests.quality.build import add, characteristic

pytestmark = pytest.mark.django_db
SOON = timezone.localdate() + timedelta(5)


@pytest.fixture(params=[True], ids=["by lot"])
def deliver(request):
    where, numbers = make.item_location(order_point=50, order_level=100), count(1)
    make.terms(unit_cost=2, lead_time_days=7)
    plan_save(
        user=None,
        item=make.item(lot_tracked=request.param),
        days=2,
        sample_size=20,
        accept_number=1,
        skip_after=2,
        skip=2,
    )

    def delivery():
        number = next(numbers)
        receive(line := line_for(where, 100, f"P{number}"), LotPart(Decimal(100), f"L{number}" * request.param))
        return line, awaiting(None).last()

    return delivery


def stock():
    return Stock.objects.values_list("on_hand", "held").get()


def inspect(hold, defectives, **more):
    return inspection_record(user=None, hold=hold, defectives=defectives, **{"note": "Burrs"} | more)


def test_a_rejection_reopens_the_need_tells_the_buyer_and_counts_against_the_vendor(deliver, web, api):
    line, hold = deliver()
    make.command("plan")
    assert (stock(), Proposal.objects.count()) == ((100, 100), 0)
    with pytest.raises(Refused, match="quarantine"):
        hold_close(user=None, hold=hold, scrap=False)
    body = {"hold": hold.pk, "defectives": 2, "note": "Burrs"}
    assert [api("inspector").post("/api/v1/inspections/", body).status_code for _ in "12"] == [201, 409]
    assert "Delivery with rejects to return" in web("buyer").get("/").text
    make.command("plan", "--changes")
    assert Proposal.objects.get().quantity == 100
    (card,) = api("buyer").get("/api/v1/inspections/vendors/").json()
    assert card == {"vendor": "V", "lots": 1, "rejected": 1, "ppm": 100_000, "open_nonconformances": 1}
    assert "100,000" in web("buyer").get(line.order.vendor.get_absolute_url()).text

    found = visible_nonconformances(None).get()
    with pytest.raises(Forbidden):
        nonconformance_dispose(user=make.user("buyer"), nonconformance=found, kind="use_as_is", note="Needed")
    nonconformance_dispose(user=make.user("buyer"), nonconformance=found, kind="return", expected_on=SOON)
    line.refresh_from_db()
    make.command("plan")
    assert (stock(), line.open_quantity, line.arrives_on, Proposal.objects.count()) == ((0, 0), 100, SOON, 0)


@pytest.mark.parametrize("deliver", [True, False], ids=["by lot", "without lots"], indirect=True)
def test_a_rejected_lot_is_sorted_four_ways_and_closed_with_its_corrective_action(deliver):
    line, hold = deliver()
    found = inspect(hold, 5).nonconformance
    with pytest.raises(Refused, match="failed its inspection"):
        ledger_reverse(user=make.user("manager"), entry=hold.receipt)
    for kind, quantity, more in [("scrap", 10, {}), ("use_as_is", 20, {"note": "Concession 4"}), ("return", 30, {})]:
        nonconformance_dispose(user=None, nonconformance=found, kind=kind, quantity=Decimal(quantity), **more)
    with pytest.raises(Conflict):
        nonconformance_dispose(user=None, nonconformance=found, kind="scrap", version=1)
    with pytest.raises(Refused, match="40 that is still held"):
        nonconformance_correct(user=None, nonconformance=found, close=True, cause="c", action="a")
    nonconformance_dispose(user=None, nonconformance=found, kind="rework", expected_on=SOON)
    line.refresh_from_db()
    assert (stock(), line.status, awaiting(None).get().ready_on) == ((60, 40), "received", SOON)

    again = inspect(awaiting(None).get(), 3)
    assert (again.repeat, list(to_dispose(visible_nonconformances(None)))) == (True, [again.nonconformance])
    with pytest.raises(Refused, match="root cause"):
        nonconformance_correct(user=None, nonconformance=found, close=True)
    assert nonconformance_correct(user=None, nonconformance=found, close=True, cause="c", action="a").status == "closed"


def test_a_lot_passes_only_on_a_whole_sample_and_its_defectives_stay_held(deliver):
    _, hold = deliver()
    for more, cause in [
        ({"sample_size": 19}, "at least 20"),
        ({"sample_size": 101}, "at most the 100"),
        ({"note": ""}, "Say"),
    ]:
        with pytest.raises(Refused, match=cause):
            inspect(hold, 1, **more)
    done = inspect(hold, 1)
    assert (done.accepted, done.nonconformance.undecided, stock()) == (True, 1, (100, 1))


def test_a_good_record_skips_lots_and_a_bad_one_tightens(deliver):
    seen = []
    for defectives in [0, 0, None, None, 0, None, None, 2, 2, 1]:
        _, hold = deliver()
        seen.append(hold and (sampling_for(hold).plan.accept, inspect(hold, defectives).accepted))
    assert seen == [(1, True), (1, True), None, None, (1, True), None, None, (1, False), (1, False), (0, False)]


def test_a_lot_that_is_held_in_quarantine_stays_held_when_it_passes(deliver):
    _, hold = deliver()
    lot_hold(user=None, lot=hold.held_lot, reason="The vendor recalls it")
    inspect(hold, 0)
    assert stock() == (100, 100)


@pytest.mark.parametrize("deliver", [True, False], ids=["by lot", "without lots"], indirect=True)
def test_a_receipt_that_is_reversed_leaves_quarantine(deliver):
    ledger_reverse(user=make.user("buyer"), entry=deliver()[1].receipt)
    assert (stock(), awaiting(None).count()) == ((0, 0), 0)


def test_a_plan_is_designed_on_its_page_or_from_a_file(web):
    make.item("A"), make.item("B")
    form = {"item": "a", "days": 3, "acceptable": "5", "rejectable": "15 %", "producer_risk": 5, "consumer_risk": "7,5"}
    assert "sample 80, accept with 7" in web("viewer").get("/quality/incoming/plans/curve/", form).text
    web("inspector").post("/quality/incoming/plans/new/", form | {"skip_after": 10, "skip": 0})
    make.load(sampling_plans="sku,acceptable,rejectable,producer_risk,consumer_risk\nB,1%,5%,2%,15%")
    assert [(row["sample_size"], row["accept_number"]) for row in make.export("sampling_plans")] == [
        ("80", "7"),
        ("144", "4"),
    ]
    assert [row["inspection_days"] for row in make.export("items")] == ["3", "1"]


def test_a_certificate_says_only_what_the_lots_own_readings_show(deliver, api):
    _, hold = deliver()
    size, _ = (characteristic(code, item=make.item(), lsl=1, usl=2) for code in ("SIZE", "HARD"))

    def certificate():
        answer = api("viewer").post("/api/v1/quality-documents/certificate/", {"sku": "A", "lot": "L1"})
        return text_of(answer) if answer.status_code == 200 else answer.text

    assert "nothing to certify" in certificate()
    add(size, 1.2, 1.3, 1.7, lot="l1")
    add(size, 1.2, 1.3, 2.4, lot="OTHER")
    assert "not certified to conform. Some of it awaits inspection" in certificate()
    inspect(hold, 0)
    assert all(
        words in certificate() for words in ("1.2 / 1.4 / 1.7", "conforms in all that was tested. Not tested: HARD")
    )

    alert = add(size, 1.2, 1.3, 2.1, lot="L1").alert
    assert "SIZE has values out of specification" in certificate()
    held = api("inspector").post(f"/api/v1/alerts/{alert.pk}/hold/", {"lot": "L1"}).json()
    assert (float(held["quantity"]), "subgroup 3" in Lot.objects.get().hold_reason) == (100, True)


def test_beside_an_erp_a_lot_is_named_to_its_delivery_inspected_and_posted_out_there(deliver, web):
    line = line_for(make.item_location(), 100)
    make.load(stock="sku,location,on_hand,lot,bin\nA,MAIN,60,E1,X\nA,MAIN,40,E1,Y")
    Company.objects.update_or_create(pk=1, defaults={"erp_name": "Books"})
    lot, page = Lot.objects.get(), web("inspector")
    assert "send it to inspection" in page.get(lot.get_absolute_url()).text
    page.post(f"/lots/{lot.pk}/came-on/", {"line": line.pk})
    found = inspect(awaiting(None).get(), 9).nonconformance
    nonconformance_dispose(user=None, nonconformance=found, kind="return")
    assert (stock(), [(end.party, end.quantity) for end in Tracer(None).back([lot.pk]).ends]) == (
        (100, 100),
        [("V", 100)],
    )
    make.load(stock="sku,location,on_hand,lot\nA,MAIN,0,")
    assert (stock(), visible_nonconformances(None).get().status) == ((0, 0), "to_correct")


def test_every_decision_that_changes_supply_is_seen_by_the_next_plan_of_changes(deliver):
    _, hold = deliver()
    lot, ann = hold.held_lot, make.user("inspector")

    def dispose(kind, **more):
        found = visible_nonconformances(None).get()
        return lambda: nonconformance_dispose(user=ann, nonconformance=found, kind=kind, quantity=Decimal(10), **more)

    def seen(decide):
        mark = mark_now()
        decide()
        return touched_since(mark) == {lot.item_id}

    assert seen(lambda: inspect(hold, 9))
    assert seen(dispose("rework", expected_on=SOON))
    assert seen(dispose("return", expected_on=SOON))
    assert seen(dispose("scrap"))
    assert seen(dispose("use_as_is", note="Cosmetic"))
    assert seen(lambda: inspect(awaiting(None).get(), 0, sample_size=10))
    assert seen(lambda: lot_hold(user=ann, lot=lot, reason="Recall"))
    assert seen(lambda: lot_release(user=ann, lot=lot))
    assert seen(lambda: lot_redate(user=ann, lot=lot, expires_on=SOON, reason="Retest", was=None))
    assert seen(lambda: plan_save(user=ann, item=lot.item, days=9, version=1, sample_size=20, accept_number=1))
