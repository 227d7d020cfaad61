from datetime import timedelta

import pytest
from django.utils import timezone

from inventory.methods.timeline import OPEN_SUPPLY
from inventory.models import Carrier, CustomerOrderLine, Demand, Shipment
from inventory.selectors.catalogue import load_catalogue
from inventory.selectors.timeline import timeline_load
from tests import make
from tests.inventory.services.test_orders import ordered, stock, transfer
from tests.pdf import text_of


def day(offset):
    return timezone.localdate() + timedelta(offset)


@pytest.fixture
def client(api):
    Carrier.objects.create(code="C", name="Carts & Co")
    return api("buyer")


def book(client, order, **more):
    answer = client.post("/api/v1/shipments/", {"orders": [str(order)], "carrier": "c", "promised_on": day(4)} | more)
    assert answer.status_code == 201, answer.json()
    return f"/api/v1/shipments/{answer.json()['id']}/"


def planned_arrival():
    return [day(n) for n in timeline_load(load_catalogue(), day(0)).events.of_kind(*OPEN_SUPPLY).day.tolist()]


def test_a_purchase_takes_its_shipments_date_and_a_short_delivery_stays_open(client):
    make.item(weight=2)
    order = ordered()
    url = book(client, order)
    assert (planned_arrival(), client.get(url).json()["weight"]) == ([day(4)], 20)
    assert (
        client.post("/api/v1/shipments/", {"orders": [str(order)], "carrier": "C", "promised_on": day(1)}).status_code
        == 400
    )
    client.post(url + "dispatch/")
    line = client.post(url + "events/", {"note": "Storm", "expected_on": day(20)}).json()["lines"][0]
    assert planned_arrival() == [day(20)]

    client.post(url + "deliver/", {"lines": [{"id": line["id"], "quantity": 7}]})

    assert (stock(), order.lines.get().open_quantity) == ({"MAIN": 7}, 3)


def test_a_transfer_leaves_at_dispatch_and_its_loss_is_written_off(client):
    url = book(client, transfer())
    line = client.post(url + "dispatch/").json()["lines"][0]
    assert stock() == {"DC": 20}
    done = [client.post(url + "deliver/", {"lines": [{"id": line["id"], "quantity": 9}]}).status_code for _ in "12"]
    assert (done, stock(), planned_arrival()) == ([200, 409], {"DC": 20, "MAIN": 9}, [])


@pytest.mark.parametrize("monthly", [False, True])
def test_shipping_a_customer_order_relieves_stock_and_records_its_demand_once(client, monthly):
    where = make.item_location(on_hand=12)
    line = CustomerOrderLine.objects.create(order="S1", item_location=where, quantity=10, due_on=day(1))
    if monthly:
        make.load(demand=f"sku,location,date,quantity,lines\nA,MAIN,{day(0):%Y-%m},0,0")
    for url in [book(client, "s1", lines=[{"id": line.pk, "quantity": 4}]), book(client, "S1")]:
        assert [client.post(url + step).status_code for step in ("dispatch/", "dispatch/", "deliver/")] == [
            200,
            409,
            200,
        ]

    assert (stock(), CustomerOrderLine.objects.get().status) == ({"MAIN": 2}, "shipped")
    assert list(Demand.objects.values_list("quantity", "lines")) == [(10, 1)]
    make.load(demand=f"sku,location,date,quantity\nA,MAIN,{day(0)},10")
    assert Demand.objects.get().quantity == 10


def test_a_customer_is_not_shipped_stock_that_is_not_there(client):
    CustomerOrderLine.objects.create(order="S1", item_location=make.item_location(on_hand=3), quantity=5, due_on=day(1))
    assert "3 free" in client.post(book(client, "S1") + "dispatch/").json()["detail"]
    assert not Demand.objects.exists()


def test_a_cancelled_shipment_gives_the_line_its_own_date_back(client):
    client.post(book(client, ordered()) + "cancel/")
    assert planned_arrival() == [day(10)]


def test_the_bill_of_lading_lists_the_manifest(client):
    make.item(name="Anchor bolts")
    text = text_of(client.get(book(client, ordered(), tracking_number="TRK-9", incoterm="DAP") + "lading/"))
    for words in ["Carts & Co", "TRK-9", "DAP", "Manifest", "PO-00001 line 1", "Anchor bolts", "10 EA"]:
        assert words in text


def test_carriers_are_rated_on_punctuality_claims_and_bills(client):
    for late, billed in [(0, 100), (0, 101), (0, 130), (2, None)]:
        shipment = Shipment.objects.create(
            carrier=Carrier.objects.get(),
            status="delivered",
            promised_on=day(-late),
            expected_on=day(0),
            delivered_on=day(0),
            freight_cost=100,
            billed_cost=billed,
        )
    url = f"/api/v1/shipments/{shipment.pk}/"
    (claim,) = client.post(url + "claim/", {"kind": "damage", "claimed": 50, "description": "Wet"}).json()["claims"]
    settled = [client.post(url + "settle/", {"claim": claim["id"], "recovered": n}).status_code for n in (60, 40, 40)]

    (rating,) = client.get("/api/v1/shipments/ratings/").json()

    assert settled == [400, 200, 409]
    assert rating["score"] == pytest.approx(0.5 * 3 / 4 + 0.3 * 3 / 4 + 0.2 * 2 / 3)
