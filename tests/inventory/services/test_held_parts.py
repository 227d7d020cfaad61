"""A hold follows a lot into what is made from it."""

from decimal import Decimal

import pytest

from common.methods.errors import Refused
from inventory.models import Carrier, CustomerOrderLine, Hold, Lot, Stock
from inventory.services.holds import hold_close, lot_hold, lot_release
from inventory.services.shipments import shipment_create, shipment_dispatch
from manufacturing.services.issuing import parts_issue
from manufacturing.services.work_orders import work_order_complete, work_order_release
from tests import make
from tests.inventory.services.test_lots import day, post, stock

pytestmark = pytest.mark.django_db


@pytest.fixture
def bakery():
    """Flour F1 and salt S1 are in dough D1, half of which is in the loaves B1. Order B2 has taken the other half."""
    for sku in ("FLOUR", "SALT", "DOUGH", "LOAF"):
        make.item(sku, lot_tracked=True)
    flour, salt, dough, loaf = (make.item_location(sku) for sku in ("FLOUR", "SALT", "DOUGH", "LOAF"))
    stock("FLOUR,MAIN,50,F1,,", "SALT,MAIN,5,S1,,")
    post(flour, "consumption", -20, "D1"), post(salt, "consumption", -1, "D1"), post(dough, "production", 30, "D1")
    post(dough, "consumption", -10, "B1"), post(loaf, "production", 8, "B1"), post(dough, "consumption", -10, "B2")
    return loaf


def lot(code):
    return Lot.objects.get(code=code)


def held():
    return dict(Stock.objects.filter(held__gt=0).values_list("item_location__item__sku", "held"))


def test_what_was_made_and_what_is_finished_later_is_held_and_released_with_the_lot(bakery, api):
    client, url = api("inspector"), f"/api/v1/lots/{lot('F1').pk}/"
    client.post(f"{url}hold/", {"reason": "Glass"})
    assert held() == {"FLOUR": 30, "DOUGH": 10, "LOAF": 8}
    post(bakery, "production", 7, "B2")
    assert (held()["LOAF"], lot("B2").hold_reason) == (15, "Made from lot F1 of FLOUR, which is on hold: Glass")
    with pytest.raises(Refused, match="held"):
        post(bakery, "shipment", -1)
    assert [end["held"] for end in client.get(f"{url}forward/").json()["ends"]] == [True] * 4
    client.post(f"{url}release/", {"reason": "None found"})
    assert (held(), Lot.objects.exclude(hold_reason="").count()) == ({}, 0)


def test_a_product_without_lots_is_held_by_the_quantity_that_is_reported(bakery):
    lot_hold(user=None, lot=lot("F1"), reason="Glass")
    post(make.item_location("ROLL", on_hand=100), "production", 40, "B2")
    assert (held()["ROLL"], Hold.objects.first().lot) == (40, "B2")


def test_a_product_stays_held_for_another_lot_or_for_a_cause_of_its_own(bakery):
    for code in ("F1", "S1", "B1"):
        lot_hold(user=None, lot=lot(code), reason=f"Bad {code}")
    lot_release(user=None, lot=lot("F1"))
    assert (held(), "Bad S1" in lot("D1").hold_reason) == ({"SALT": 4, "DOUGH": 10, "LOAF": 8}, True)
    lot_release(user=None, lot=lot("S1"))
    assert held() == {"LOAF": 8}


def test_releasing_what_is_left_after_scrapping_does_not_free_the_products(bakery):
    (hold,) = lot_hold(user=None, lot=lot("F1"), reason="Glass")
    hold_close(user=None, hold=hold, scrap=True, quantity=25)
    hold_close(user=None, hold=hold, scrap=False)
    assert held() == {"DOUGH": 10, "LOAF": 8}


def test_a_product_that_is_cleared_passes_nothing_on(bakery, web):
    lot_hold(user=None, lot=lot("F1"), reason="Glass")
    lot_release(user=None, lot=lot("D1"), note="Sieved")
    post(bakery, "production", 7, "B2")
    assert held() == {"FLOUR": 30}
    assert "An inspector has released it" in web("viewer").get(lot("D1").get_absolute_url()).text


def test_products_that_were_left_free_warn_wherever_they_show_and_can_be_held_too(bakery, web):
    page, url = web("manager"), lot("F1").get_absolute_url()
    page.post(f"{url}hold/", {"reason": "Glass"})
    assert held() == {"FLOUR": 30}
    CustomerOrderLine.objects.create(order="C1", item_location=bakery, quantity=3, due_on=day(0))
    shipment = shipment_create(user=None, orders=["C1"], carrier=Carrier.objects.create(code="C"), promised_on=day(1))
    for address in lot("B1").get_absolute_url(), shipment.get_absolute_url():
        assert "of FLOUR, which is on hold: Glass" in page.get(address).text
    shipment_dispatch(user=None, shipment=shipment)
    assert "Lot B1 was made from lot F1" in shipment.events.latest("id").text
    assert all(words in page.get(url).text for words in ("2 lots made from it", "Hold these too", "Not held"))
    page.post(f"{url}hold-products/")
    assert (held(), "Not held" in page.get(url).text) == ({"FLOUR": 30, "DOUGH": 10, "LOAF": 5}, False)


def test_a_work_order_that_was_issued_the_lot_says_so_and_its_product_cannot_ship(bakery, web):
    make.item("LOAF", source="make")
    make.load(bom="parent,component,quantity\nLOAF,FLOUR,2")
    order = work_order_release(user=None, where=make.item_location("LOAF"), quantity=Decimal(5), due_on=day(0))
    parts_issue(user=None, order=order)
    lot_hold(user=None, lot=lot("F1"), reason="Glass")
    assert "is in this order, and is on hold: Glass" in web("viewer").get(order.get_absolute_url()).text
    work_order_complete(user=None, order=order, good=Decimal(5))
    assert (held()["LOAF"], lot(order.number).held_for) == (13, lot("F1"))
