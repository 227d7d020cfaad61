from datetime import timedelta

import pytest
from django.utils import timezone

from inventory.models import Order
from inventory.services.receiving import order_receive
from manufacturing.models import ActionMessage, WorkOrder
from replenishment.services.approval import proposals_approve
from replenishment.services.proposals import proposals_reject
from tests import make, pdf
from tests.manufacturing.conftest import plant, totals
from tests.replenishment.conftest import pending, run_plan, short, versions

URL = "/api/v1/kanban-loops/"
pytestmark = pytest.mark.django_db


def add(client, sku="A", location="P", **values):
    return client.post(URL, {"sku": sku, "location": location, "container": 10} | values, format="json")


def scan(client, loop, number):
    return client.post(URL + "empty/", {"code": f"kb-{loop['id']}-{number}"})


def states(client, loop):
    return [card["state"] for card in client.get(f"{URL}{loop['id']}/").json()["cards"]]


def test_three_containers_go_round(api):
    """Thomopoulos's example 8.1: two are full at the user while the third is being filled."""
    plant(stock="A,20", lead_time=2)
    client = api("scheduler")
    loop = add(client, cards=3).json()
    assert states(client, loop) == ["full", "full", "empty"]
    scan(client, loop, 3)
    for emptied in (1, 2, 3):
        order = WorkOrder.objects.get(status="released")
        assert (order.quantity, order.due_on) == (10, timezone.localdate() + timedelta(2))
        client.post(f"/api/v1/work-orders/{order.pk}/complete/", {"good": 10})
        assert [scan(client, loop, emptied).status_code for _ in "12"] == [200, 409]
        assert states(client, loop) == ["making" if number == emptied else "full" for number in (1, 2, 3)]


def test_a_bought_card_goes_through_the_buyer_and_replaces_the_order_point(api):
    short(at="P", need=500)
    run_plan()
    client = api("scheduler")
    loop = add(client, cards=1).json()
    run_plan()
    assert pending() == []
    scan(client, loop, 1)
    proposals_reject(user=make.user("buyer"), versions=versions(), reason="No", until=timezone.localdate())
    assert states(client, loop) == ["empty"]
    scan(api("buyer"), loop, 1)
    run_plan()
    assert ([line.quantity for line in pending()], states(client, loop)) == ([10], ["proposed"])
    proposals_approve(user=make.user("buyer"), versions=versions())
    assert states(client, loop) == ["ordered"]
    order_receive(user=None, order=Order.objects.get())
    assert states(client, loop) == ["full"]

    client.patch(f"{URL}{loop['id']}/", {"version": 1, "active": False}, format="json")

    make.item_location("A", "P", order_point=10)
    run_plan()
    assert [line.quantity for line in pending()] == [490]
    assert "stopped" in scan(client, loop, 1).json()["detail"]


def test_a_branch_card_raises_a_transfer(api):
    make.location("SHOP", supplied_by=make.location("P"))
    make.item_location("A", "SHOP")
    scan(api("scheduler"), add(api("scheduler"), location="SHOP").json(), 1)
    assert [(line.kind, line.source.code, line.quantity) for line in pending()] == [("transfer", "P", 10)]


def test_cards_are_sized_from_mrp_which_then_plans_only_the_parts(api):
    today = timezone.localdate()
    plant("A,B,2 B,C,1", f"A,455,{today + timedelta(3)} A,999,{today + timedelta(200)}", made="AB", bought="C")
    run_plan()
    # 910 in 91 days is 10 a day: 10 x 6 x 1.25 / 20 is 3.75.
    loop = add(api("scheduler"), "B", container=20, lead_time_days=6, safety="0.25").json()
    assert (len(loop["cards"]), api("viewer").get(f"{URL}{loop['id']}/size/").json()["daily_demand"]) == (4, 10)
    assert totals(today)["C"] == 2 * (455 + 999)
    assert sorted(line.item_location.item.sku for line in pending()) == ["A", "C"]
    assert [message.item_location.item.sku for message in ActionMessage.objects.all()] == ["A"]


def test_resizing_keeps_cards_that_wait_and_refuses_what_cannot_work(api):
    short(at="P", min_quantity=10)
    client = api("scheduler")
    assert "Minimum of 10 would make it 10" in add(client, container=4).json()["detail"]
    assert "1 to 200 cards, not 1,100" in add(client, daily_demand=1000).json()["detail"]
    loop = add(client, cards=4).json()
    assert add(client).status_code == 409
    scan(client, loop, 3), scan(client, loop, 4)
    answers = [client.patch(f"{URL}{loop['id']}/", {"version": 1, "cards": n}) for n in (1, 2, 3)]
    assert [answer.status_code for answer in answers] == [400, 200, 409]
    assert [card["code"][-1] for card in answers[1].json()["cards"]] == ["3", "4"]
    assert "There is no card" in scan(client, loop, 1).json()["detail"]


def test_the_printed_cards_scan(api, web):
    short(at="P")
    make.item("A", name="<b>Bolt</b>")
    form = {"sku": "A", "location": "P", "container": 25, "safety": "0.1", "used_at": "Bench 2"}
    client = web("scheduler")
    page = client.post("/kanban/add/", form, follow=True)
    loop = page.context["loop"]
    printed = b"".join(api("viewer").get(f"{URL}{loop.pk}/cards/").streaming_content)
    assert pdf.codes_in(printed) == [f"KB-{loop.pk}-1", f"KB-{loop.pk}-2"]
    assert "A <b>Bolt</b> Container 25 EA From V To Bench 2" in pdf.text_of(printed)
    assert b"Empty, not ordered: 2" in b"".join(client.get("/kanban/?export=csv").streaming_content)
    assert client.get(f"/search/?find=KB-{loop.pk}-2").url == loop.get_absolute_url()


def test_roles_and_locations(api):
    plant(stock="A,20")
    loop, stranger = add(api("scheduler")).json(), api(make.user("scheduler", "far", locations=[make.location("FAR")]))
    assert [scan(who, loop, 1).status_code for who in (api("viewer"), api("buyer"), stranger)] == [403] * 3
    assert [add(who).status_code for who in (api("buyer"), stranger)] == [403] * 2
    assert stranger.get(URL).json()["results"] == [] and not WorkOrder.objects.exists()
