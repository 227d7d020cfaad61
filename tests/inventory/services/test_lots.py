"""Stock by lot: picking, holds, counts, files and the trace."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st

from common.methods.errors import Refused
from inventory.methods.picking import LotPart, Parcel, Shelf
from inventory.models import Carrier, CustomerOrderLine, Hold, LedgerEntry, Lot, LotStock, Order, OrderLine, Stock
from inventory.selectors.trace import Tracer
from inventory.services.adjustments import ledger_reverse, stock_adjust
from inventory.services.count_lists import count_add
from inventory.services.counts import count_enter
from inventory.services.holds import hold_close, hold_place, lot_hold
from inventory.services.ledger import ledger_post
from inventory.services.receiving import Part, order_receive, transfer_ship
from inventory.services.shipments import shipment_create, shipment_dispatch
from tests import make

pytestmark = pytest.mark.django_db


def day(offset):
    return timezone.localdate() + timedelta(offset)


def stock(*rows, head="sku,location,on_hand,lot,expires_on,bin", **options):
    return make.load(stock="\n".join([head, *rows]), **options)[0]


def shelf(at="MAIN", sku="A"):
    return {r["lot"]: int(r["on_hand"]) for r in make.export("stock") if (r["location"], r["sku"]) == (at, sku)}


def post(where, kind, quantity, reference="", **more):
    entry = LedgerEntry(item_location=where, kind=kind, quantity=Decimal(quantity), reference=reference, **more)
    return [(one.lot and one.lot.code, one.quantity) for one in ledger_post([entry])]


def line_for(where, quantity, number="P1", source=None):
    supplier = {"source": source} if source else {"vendor": make.terms(where.item.sku).vendor}
    order = Order.objects.create(number=number, kind="transfer" if source else "purchase", **supplier)
    return OrderLine.objects.create(order=order, line="1", item_location=where, quantity=quantity, due_on=day(0))


def receive(line, *lots):
    parts = [Part(line.pk, sum(lot.quantity for lot in lots), lots=lots)]
    order_receive(user=None, order=line.order, parts=parts)


@pytest.fixture
def where():
    found = make.item_location()
    stock(f"A,MAIN,10,LATE,{day(50)},", f"A,MAIN,10,SOON,{day(0)},", f"A,MAIN,10,OLD,{day(-1)},", "A,MAIN,5,,,")
    return found


def test_the_first_to_expire_goes_first_and_the_expired_never(where):
    assert post(where, "consumption", -22) == [("SOON", -10), ("LATE", -10), (None, -2)]
    with pytest.raises(Refused, match=r"3 that can be used, not 4\. Another 10 is held or has expired"):
        post(where, "shipment", -4)
    assert shelf() == {"": 3, "OLD": 10}


@given(
    st.lists(st.tuples(st.integers(1, 4), st.sampled_from("AB"), st.integers(1, 9))),
    st.integers(0, 12),
    st.integers(1, 40),
)
def test_picking_takes_all_that_may_be_taken_and_nothing_that_is_held(rows, held, wanted):
    found = Shelf(held={2: Decimal(held)})
    for lot, bin, quantity in rows:
        found.add(Parcel(lot, bin, Decimal(quantity), expires_on=day(lot - 2)))
    taken = found.pick(Decimal(wanted), usable_on=day(0))
    of = {lot: sum(n for own, _, n in rows if own == lot) for lot in (2, 3, 4)}
    expected = ([2] * max(of[2] - held, 0) + [3] * of[3] + [4] * of[4])[:wanted]
    assert [parcel.lot_id for parcel in taken for _ in range(int(parcel.quantity))] == expected


def test_parts_that_are_given_back_return_to_the_lots_that_they_came_from(where):
    post(where, "consumption", -14, "WO-1")
    assert post(where, "consumption", 6, "WO-1") == [("LATE", 4), ("SOON", 2)]
    assert Tracer(None).forward([Lot.objects.get(code="LATE").pk]).links == []


def test_a_receipt_takes_the_shelf_life_and_refuses_a_second_date_or_a_past_one():
    make.item(lot_tracked=True, shelf_life_days=30)
    line = line_for(make.item_location(), 100)
    receive(line, LotPart(Decimal(10), "v1"), LotPart(Decimal(5), "V2", day(9), "B7"))
    for lot, cause in [
        (LotPart(Decimal(1), "V1", day(3)), "expires on"),
        (LotPart(Decimal(1), "V3", day(-1)), "expired"),
    ]:
        with pytest.raises(Refused, match=cause):
            receive(line, lot)
    order_receive(user=None, order=line.order)
    assert sorted((row["lot"], row["expires_on"], row["bin"], row["on_hand"]) for row in make.export("stock")) == [
        (f"P1-1-{day(0):%y%m%d}", str(day(30)), "", "85"),
        ("V2", str(day(9)), "B7", "5"),
        ("v1", str(day(30)), "", "10"),
    ]


def test_a_hold_holds_the_lot_everywhere_and_what_is_on_the_road(where):
    west = make.item_location(at="WEST")
    first, second = (line_for(west, n, f"T{n}", where.location) for n in (3, 4))
    order_receive(user=None, order=first.order)
    transfer_ship(user=None, order=second.order)
    lot = Lot.objects.get(code="SOON")
    lot_hold(user=None, lot=lot, reason="Cracks")
    assert [(end.kind, end.party, end.quantity) for end in Tracer(None).forward([lot.pk]).ends] == [
        ("stock", "MAIN", 3),
        ("stock", "WEST", 3),
        ("transit", "WEST", 4),
    ]
    order_receive(user=None, order=second.order)
    assert dict(Stock.objects.values_list("item_location__location__code", "held")) == {"MAIN": 3, "WEST": 7}
    assert post(where, "shipment", -1) == [("LATE", -1)]

    hold_close(user=None, hold=Hold.objects.get(item_location=west), scrap=True)
    hold_close(user=None, hold=Hold.objects.get(item_location=where), scrap=False)
    assert (shelf("WEST"), post(where, "shipment", -1)) == ({"": 0}, [("SOON", -1)])
    assert Lot.objects.get(code="SOON").hold_reason == ""


def test_a_hold_without_a_lot_cannot_reach_into_the_lots(where):
    with pytest.raises(Refused, match=r"has no lot 'SON'\. Name one of its lots at MAIN: LATE, OLD, SOON"):
        hold_place(user=None, item_location=where, quantity=Decimal(6), reason="r", lot="SON")


def test_what_is_lost_in_transit_is_written_off_its_own_lot(where):
    line = line_for(make.item_location(at="WEST"), 14, "T1", where.location)
    transfer_ship(user=None, order=line.order)
    arrived = [LotPart(Decimal(4), "LATE"), LotPart(Decimal(7), "SOON")]
    with pytest.raises(Refused, match="4 of lot LATE in transit, not 5"):
        receive(line, LotPart(Decimal(5), "LATE"))
    order_receive(user=None, order=line.order, parts=[Part(line.pk, Decimal(11), close=True, lots=arrived)])
    assert shelf("WEST") == {"LATE": 4, "SOON": 7}


def test_a_file_moves_a_held_lot_and_its_hold_goes_with_it(where):
    make.location("WEST")
    lot_hold(user=None, lot=Lot.objects.get(code="LATE"), reason="Cracks")
    stock("A,MAIN,2,late,,", "A,WEST,5,LATE,,X", "A,WEST,3,LATE,,Y", replace=True)
    assert dict(Stock.objects.values_list("on_hand", "held")) == {2: 2, 8: 8}
    assert str(stock("A,MAIN,2,LATE", "A,WEST,8,LATE", head="sku,location,on_hand,lot")).endswith("2 unchanged")
    assert sorted(LotStock.objects.values_list("bin", "quantity")) == [("", 2), ("X", 5), ("Y", 3)]


def test_a_file_without_lots_takes_its_shortfall_from_the_first_to_expire(where):
    stock("A,MAIN,22", head="sku,location,on_hand")
    assert shelf() == {"": 5, "SOON": 7, "LATE": 10}
    with pytest.raises(Refused, match="row 3, column expires_on: differs from row 2"):
        stock(f"A,MAIN,1,N,{day(1)},X", f"A,MAIN,1,N,{day(2)},Y")


def test_a_count_by_lot_finds_a_swap_that_the_total_hides(where, web):
    make.item(unit_cost=1)
    user = make.user("inspector")
    count = count_add(user=user, item_location=where, today=day(0))
    with pytest.raises(Refused, match="several lots"):
        count_enter(user=user, count=count, quantity=Decimal(30))
    assert "By lot and bin" in web(user).get("/counts/").text
    rows = {"1-lot": "LATE", "1-quantity": 13, "2-lot": "SOON", "2-quantity": 7, "3-quantity": 5}
    web(user).post(f"/counts/{count.pk}/lots/", rows | {"a-lot": "NEW", "a-quantity": 10, "b-quantity": ""})
    assert shelf() == {"": 5, "LATE": 13, "SOON": 7, "NEW": 10}


def test_corrections_keep_to_their_lot(where, api):
    manager = make.user("manager")
    with pytest.raises(Refused, match="Name the one"):
        stock_adjust(user=manager, item_location=where, quantity=Decimal(-6), reason="Broken")
    ledger_reverse(
        user=manager, entry=stock_adjust(user=manager, item_location=where, quantity=-6, reason="r", lot="late")
    )
    parcel, old = LotStock.objects.get(lot__code="LATE"), Lot.objects.get(code="OLD")
    assert api(manager).post(f"/api/v1/lot-stock/{parcel.pk}/move/", {"to": "B2", "quantity": 4}).status_code == 204
    assert api(manager).post(f"/api/v1/lots/{old.pk}/scrap/").json()["on_hand"] is None
    assert sorted(LotStock.objects.values_list("lot__code", "bin", "quantity")) == [
        ("LATE", "", 6),
        ("LATE", "B2", 4),
        ("SOON", "", 10),
    ]
    change = {"expires_on": str(day(5)), "was": str(day(-1)), "reason": "Retested"}
    assert [api(manager).post(f"/api/v1/lots/{old.pk}/redate/", change).status_code for _ in "12"] == [200, 409]


def test_a_lot_is_traced_through_two_levels_to_its_customers_and_back(api):
    for sku in ("BAR", "SHAFT", "PUMP"):
        make.item(sku, lot_tracked=True)
    bar, shaft, pump, crate = (make.item_location(sku) for sku in ("BAR", "SHAFT", "PUMP", "CRATE"))
    receive(line_for(bar, 10, "P1"), LotPart(Decimal(10), "HEAT1"))
    receive(line_for(bar, 10, "P2"), LotPart(Decimal(10), "HEAT2"))
    for number, part, used, product in [
        ("W1", bar, 8, shaft),
        ("W2", bar, 8, shaft),
        ("W3", shaft, 8, pump),
        ("W4", shaft, 6, pump),
        ("W5", shaft, 1, crate),
    ]:
        post(part, "consumption", -used, number)
        post(product, "production", used, number)
    shipments = []
    for number, quantity in [("Ames", 8), ("Bell", 5)]:
        CustomerOrderLine.objects.create(
            order=number, customer=number, item_location=pump, quantity=quantity, due_on=day(0)
        )
        carrier = Carrier.objects.get_or_create(code="C")[0]
        shipments.append(shipment_create(user=None, orders=[number], carrier=carrier, promised_on=day(1)))
        shipment_dispatch(user=None, shipment=shipments[-1])

    recall = api("viewer").get(f"/api/v1/lots/{Lot.objects.get(code='HEAT2').pk}/forward/").json()
    assert sorted((end["kind"], end["party"], end["lot"], float(end["quantity"])) for end in recall["ends"]) == [
        ("customer", "Bell", "W4", 5),
        ("stock", "MAIN", "HEAT2", 4),
        ("stock", "MAIN", "W2", 1),
        ("stock", "MAIN", "W4", 1),
    ]
    assert recall["gaps"] == ["W5 made CRATE, which is not kept by lot. The trail ends there."]
    back = [api("viewer").get(f"/api/v1/shipments/{one.pk}/trace/").json()["ends"] for one in shipments]
    assert [[end["lot"] for end in ends] for ends in back] == [["HEAT1"], ["HEAT1", "HEAT2"]]


def test_a_shipment_shows_what_to_pick_and_takes_other_lots(where, web):
    CustomerOrderLine.objects.create(order="C1", item_location=where, quantity=12, due_on=day(0))
    shipment = shipment_create(user=None, orders=["C1"], carrier=Carrier.objects.create(code="C"), promised_on=day(1))
    page, line = web("buyer"), shipment.lines.get()
    assert "To pick" in page.get(shipment.get_absolute_url()).text
    form = {"version": shipment.version, f"lots-{line.pk}": "OLD = 2"}
    assert "held or has expired" in page.post(f"/shipments/{shipment.pk}/dispatch/", form, follow=True).text
    page.post(f"/shipments/{shipment.pk}/dispatch/", form | {f"lots-{line.pk}": "late = 9"})
    assert shelf() == {"": 5, "LATE": 1, "SOON": 7, "OLD": 10}
