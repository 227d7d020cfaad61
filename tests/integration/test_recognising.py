"""Our orders come back through plain `import`."""

import pytest

from integration.models import Handover, Notice
from inventory.models import Item, OrderLine
from inventory.services.orders import order_cancel, order_line_confirm
from manufacturing.models import ActionMessage, FirmWeek, KanbanCard, KanbanLoop
from manufacturing.services.kanban import kanban_card_empty
from manufacturing.services.work_orders import work_order_release
from replenishment.services.approval import proposals_approve
from replenishment.services.proposals import proposal_add, proposal_edit
from tests import make
from tests.integration.conftest import PURCHASES, approved, on_order, purchases, today
from tests.replenishment.conftest import pending, versions

pytestmark = pytest.mark.usefixtures("company")


def notices():
    return list(Notice.objects.filter(answer="").order_by("pk").values_list("kind", "text"))


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize(
    ("rows", "counted", "told"),
    [
        ([("E1", "A", 240)], 240, []),
        ([("PO-00001", "A", 240)], 240, []),
        ([("E1", "A", 240, 14, "see po-00001")], 240, []),
        ([("E1", "A", 30, 60, "PO-00001")], 30, ["changed"]),
        ([("PO-00001", "A", 200, 20)], 200, ["changed"]),
        ([("E1", "A", 100), ("E2", "A", 140, 40)], 240, ["changed"]),
        ([("E1", "A", 100, 14, "PO-00001"), ("E2", "A", 140)], 240, ["changed"]),
        ([("E1", "A", 240, 17)], 240, ["changed"]),
        ([("E1", "A", 240, 50)], 240, ["unsure"]),
        ([("E1", "A", 252, 15)], 252, ["unsure"]),
        ([("E1", "A", 600, 15)], 600, ["unsure"]),
        ([("E1", "A", 12, 3)], 252, []),
        ([("E1", "A", 240, -30)], 480, []),
    ],
)
def test_ours_is_counted_once_in_the_erps_version(rows, counted, told, whole):
    approved(A=240)
    for _ in range(2):
        make.load(purchase_orders=purchases(*rows), replace=whole)
        assert (on_order(), [kind for kind, _ in notices()]) == ({"A": counted}, told)


@pytest.mark.parametrize("number", ["E1", "PO-00001"])
def test_once_the_erp_has_received_it_nothing_is_on_order(number):
    approved(A=240)
    make.load(
        purchase_orders=f"order,vendor,sku,location,quantity,due_on,line\n{number},V,A,MAIN,240,{today(14)},10",
        replace=True,
    )
    assert (on_order(), Handover.objects.get().known_as) == ({"A": 240}, number)
    make.load(purchase_orders=PURCHASES, replace=True)
    assert on_order() == {}


def test_two_of_ours_merged_and_an_order_that_was_there_before():
    make.load(purchase_orders=purchases(("OLD", "A", 100)))
    approved(A=100)
    approved(A=60)
    make.load(purchase_orders=purchases(("OLD", "A", 100)), replace=True)
    assert on_order() == {"A": 260}
    make.load(purchase_orders=purchases(("OLD", "A", 100), ("E1", "A", 160)), replace=True)
    assert (on_order(), notices()) == ({"A": 260}, [])


def test_an_order_that_the_erp_only_renumbers_is_not_taken_for_our_next():
    make.load(purchase_orders=purchases(("DRAFT", "A", 100)))
    approved(A=100)
    make.load(purchase_orders=purchases(("FINAL", "A", 100)), replace=True)
    assert on_order() == {"A": 200}


def test_a_line_that_the_erps_order_lacks_no_longer_counts():
    approved(A=240, B=70, C=5)
    make.load(purchase_orders=purchases(("E1", "A", 240, 14, "PO-00001"), ("E2", "B", 70)))
    assert on_order() == {"A": 240, "B": 70}
    assert notices() == [("changed", "PO-00001, C at MAIN: the ERP has the order without this line.")]
    assert Handover.objects.get().known_as == "E1, E2"


@pytest.mark.parametrize(("answer", "counted"), [("same", 252), ("separate", 492)])
def test_the_buyer_settles_a_guess(web, answer, counted):
    order = approved(A=240)
    make.load(purchase_orders=purchases(("E1", "A", 252)))
    buyer = web("buyer")
    assert "may be the ERP&#x27;s E1: 252 for" in buyer.get(order.get_absolute_url()).text
    url = f"/erp/notices/{Notice.objects.get().pk}/answer/"
    assert [buyer.post(url, {"answer": answer}, headers={"HX-Request": "true"}).status_code for _ in range(2)] == [
        200,
        409,
    ]
    make.load(purchase_orders=purchases(("E1", "A", 252)), replace=True)
    assert (on_order(), notices()) == ({"A": counted}, [])


def test_a_reference_overturns_a_guess_either_way():
    approved(A=240)
    make.load(purchase_orders=purchases(("E1", "A", 252)))
    make.load(purchase_orders=purchases(("E2", "A", 240, 14, "PO-00001")))
    assert (on_order(), notices(), Handover.objects.get().known_as) == ({"A": 492}, [], "E2")
    approved(B=50)
    approved(B=50)
    make.load(purchase_orders=purchases(("E3", "B", 50)))
    make.load(purchase_orders=purchases(("E3", "B", 50, 14, "PO-00003")))
    assert OrderLine.objects.get(order__imported=False, status="open").order.number == "PO-00002"


def test_an_order_cancelled_here_but_open_there_is_pointed_out():
    order_cancel(user=make.user("buyer"), order=approved(A=240), reason="A slip")
    make.load(purchase_orders=purchases(("E1", "A", 240, 14, "PO-00001")))
    assert on_order() == {"A": 240} and "was cancelled here" in notices()[0][1]


@pytest.mark.parametrize(
    ("due", "confirmed", "arrives", "told"), [(70, 20, 70, 1), (3, 20, 3, 1), (3, None, 10, 0), (10, None, 10, 0)]
)
def test_a_line_never_mixes_the_buyers_version_and_the_erps(due, confirmed, arrives, told):
    make.load(purchase_orders=purchases(("E1", "A", 300, 3)))
    order_line_confirm(
        user=make.user("buyer"), line=OrderLine.objects.get(), version=None, expected_on=today(10), quantity=confirmed
    )
    make.load(purchase_orders=purchases(("E1", "A", 300, due)))
    line = OrderLine.objects.get()
    assert (line.quantity, line.arrives_on, len(notices())) == (300, today(arrives), told)


def test_an_edited_line_that_the_erp_has_since_covered_is_flagged():
    make.command("plan")
    for line in pending()[:2]:
        proposal_edit(user=make.user("buyer"), proposal_id=line.pk, version=line.version, quantity=300)
    make.load(purchase_orders=purchases(("E1", "A", 300)))
    make.command("plan")
    assert {row["sku"]: row["warnings"] for row in make.export("proposals")} == {
        "A": "no longer needed; high cover",
        "B": "",
        "C": "",
    }


@pytest.mark.parametrize(
    ("received", "due", "left", "words"),
    [(-2, 3, 260, "still open"), (-200, 30, 260, "still open"), (-200, -205, 0, "long past")],
)
def test_a_part_receipt_without_a_status(received, due, left, words):
    header = "order,vendor,sku,location,quantity,due_on,received_on,received_quantity"
    (outcome,) = make.load(purchase_orders=f"{header}\nE1,V,A,MAIN,300,{today(due)},{today(received)},40")
    assert on_order().get("A", 0) == left and words in outcome.warnings[0].message


def test_a_transfer_comes_back_shipped():
    buyer, source = make.user("buyer"), make.item_location("A", "DEPOT", 100).location
    line = proposal_add(user=buyer, item_location=make.item_location(), quantity=40, source=source)
    proposals_approve(user=buyer, versions=versions([line]))
    make.load(
        transfer_orders=f"order,source,sku,location,quantity,due_on,shipped_quantity\nT9,DEPOT,A,MAIN,40,{today(3)},40"
    )
    make.load(purchase_orders=PURCHASES, replace=True)
    assert on_order() == {"A": 40}
    assert [(row["order"], row["status"]) for row in make.export("transfer_orders")] == [
        ("TO-00001", "closed"),
        ("T9", "open"),
    ]


def test_a_work_order_comes_back_and_another_takes_the_place_of_a_firm_week():
    released, firm = (
        make.item_location(make.item(sku, source="make").sku, planning="mrp") for sku in ("RELEASED", "FIRM")
    )
    make.load(
        customer_orders=f"order,sku,location,quantity,due_on\n1,RELEASED,MAIN,100,{today(6)}\n2,FIRM,MAIN,100,{today(6)}"
    )
    work_order_release(user=None, where=released, quantity=100, due_on=today(6))
    FirmWeek.objects.create(item_location=firm, week=today(6 - today(6).weekday()), due_on=today(6), quantity=100)
    make.load(
        work_orders=f"order,sku,location,quantity,due_on\nE1,RELEASED,MAIN,100,{today(6)}\nE2,FIRM,MAIN,100,{today(6)}"
    )
    make.command("plan")
    assert on_order() == {"RELEASED": 100, "FIRM": 100}
    assert (make.export("planned_orders"), ActionMessage.objects.count()) == ([], 0)


def test_ours_added_to_a_line_that_the_erp_had():
    make.load(purchase_orders=purchases(("OLD", "A", 10)))
    approved(A=90)
    make.load(purchase_orders=purchases(("OLD", "A", 100)))
    assert (on_order(), Handover.objects.get().known_as) == ({"A": 100}, "OLD")


def test_a_substitute_and_a_reference_that_is_changed_to_our_next_order():
    approved(A=100)
    make.load(purchase_orders=purchases(("E1", "B", 100, 14, "PO-00001")))
    assert on_order() == {"B": 100} and "as B at MAIN, not A at MAIN" in notices()[0][1]
    approved(B=100)
    make.load(purchase_orders=purchases(("E1", "B", 100, 14, "PO-00002")))
    assert on_order() == {"B": 100}


@pytest.mark.parametrize("reference", ["PO-00001", ""])
def test_a_split_that_is_listed_over_two_days_leaves_nothing_false_behind(reference):
    approved(A=100)
    first = ("E1", "A", 30, 14 if reference else 16, reference)
    make.load(purchase_orders=purchases(first), replace=True)
    make.load(purchase_orders=purchases(first, ("E2", "A", 70, 14, reference)), replace=True)
    assert (on_order(), Handover.objects.get().known_as) == ({"A": 100}, "E1, E2")
    assert [kind for kind, _ in notices()] == ([] if reference else ["changed"])


@pytest.mark.parametrize(("source", "waiting"), [("buy", "ordered"), ("make", "making")])
def test_a_kanban_card_follows_its_order(source, waiting):
    Item.objects.filter(sku="A").update(source=source)
    boss, where = make.user("manager"), make.item_location()
    card = KanbanCard.objects.create(loop=KanbanLoop.objects.create(item_location=where, container=10), number=1)
    kanban_card_empty(user=boss, code=card.code)
    if source == "buy":
        proposals_approve(user=boss, versions=versions(pending()))
    table, ours = ("purchase_orders", "PO-00001") if source == "buy" else ("work_orders", "WO-00001")
    for rows, state in [([("E1", "A", 10, 14, ours)], waiting), ([], "full")]:
        make.load(**{table: purchases(*rows)}, replace=True)
        assert KanbanCard.objects.get().state == state


@pytest.mark.parametrize("reference", ["PO-00001", ""])
@pytest.mark.parametrize("confirmed_as", ["PO-00001", "DRAFT"])
def test_a_confirmed_date_outlives_each_new_number(confirmed_as, reference):
    approved(A=240)
    for old, new in [("PO-00001", "DRAFT"), ("DRAFT", "FINAL")]:
        if old == confirmed_as:
            line = OrderLine.objects.get(status="open")
            order_line_confirm(user=make.user("buyer"), line=line, version=None, expected_on=today(40), date_fixed=True)
        make.load(purchase_orders=purchases((new, "A", 240, 14, reference)), replace=True)
    line = OrderLine.objects.get(status="open")
    assert (line.order.number, line.expected_on, line.date_fixed) == ("FINAL", today(40), True)
    assert (notices(), Handover.objects.get().known_as) == ([], "FINAL")


def test_a_confirmed_date_that_goes_with_a_new_number_and_quantity_is_told_of():
    make.load(purchase_orders=purchases(("DRAFT", "A", 240, 14, "R7")))
    order_line_confirm(user=make.user("buyer"), line=OrderLine.objects.get(), version=None, expected_on=today(40))
    make.load(purchase_orders=purchases(("FINAL", "A", 200, 14, "R7")), replace=True)
    assert OrderLine.objects.get(status="open").expected_on is None and "was confirmed here" in notices()[0][1]


def test_an_order_that_the_erp_numbers_twice_is_listed_once_with_its_earlier_numbers(web):
    ours = approved(A=240)
    for number in ("DRAFT-1", "E1"):
        make.load(purchase_orders=purchases((number, "A", 240, 14, "PO-00001")), replace=True)
    buyer = web("buyer")
    for query in ("", "?q=PO-00001"):
        assert [row[:2] for row in buyer.get(f"/orders/{query}").context["table"].as_values()][1:] == [
            ["E1", "PO-00001, DRAFT-1"]
        ]
    listed = {
        one["number"]: (one["stage"], one["replaced_by"]) for one in buyer.get("/api/v1/orders/").json()["results"]
    }
    assert listed == {"PO-00001": ("replaced", "E1"), "DRAFT-1": ("replaced", "E1"), "E1": ("open", None)}
    assert "Known to the ERP as" in buyer.get(ours.get_absolute_url()).text


def test_a_guess_that_is_undone_lists_both_orders_again(web):
    approved(A=240)
    make.load(purchase_orders=purchases(("E1", "A", 252)))
    buyer = web("buyer")
    buyer.post(f"/erp/notices/{Notice.objects.get().pk}/answer/", {"answer": "separate"})
    assert [row[0] for row in buyer.get("/orders/").context["table"].as_values()] == ["Order", "E1", "PO-00001"]


def test_a_plain_import_tells_of_a_cut_but_not_of_a_line_that_may_have_come():
    approved(A=240, B=50)
    make.load(purchase_orders=purchases(("E1", "A", 240, 14, "PO-00001"), ("E1", "B", 50, 14, "PO-00001")))
    make.load(purchase_orders=purchases(("E1", "A", 100, 14, "PO-00001")), replace=True)
    ((kind, text),) = notices()
    assert kind == "changed" and "A at MAIN: the ERP now has 100 for" in text


def test_a_line_of_ours_that_ends_short_is_told():
    approved(A=240)
    make.load(purchase_orders=purchases(("E1", "A", 240, 14, "PO-00001")))
    head = "order,vendor,sku,location,quantity,due_on,received_quantity,status"
    make.load(purchase_orders=f"{head}\nE1,V,A,MAIN,240,{today(14)},30,received")
    assert notices() == [("changed", "PO-00001 (E1), A at MAIN: it ended with 30 of 240.")]
