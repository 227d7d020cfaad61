from datetime import timedelta

import pytest
from django.utils import timezone

from inventory.models import LedgerEntry, Stock
from manufacturing.models import ActionMessage, CorePart
from replenishment.services.approval import proposals_approve
from tests import make
from tests.manufacturing.conftest import plant, totals
from tests.replenishment.conftest import pending, run_plan, versions

PROGRAMMES = "/api/v1/rebuild-programmes/"


def stock():
    return {sku: n for sku, n in Stock.objects.values_list("item_location__item__sku", "on_hand") if n}


def receive(client, quantity, sku="A", **more):
    return client.post("/api/v1/returns/", {"sku": sku, "location": "P", "quantity": quantity, "reason": "Worn"} | more)


def decide(client, back, outcome, quantity, **more):
    return client.post(f"/api/v1/returns/{back['id']}/decide/", {"outcome": outcome, "quantity": quantity} | more)


@pytest.fixture
def client(api):
    return api("scheduler")


@pytest.fixture
def url(client):
    """A comes back as core C and is rebuilt as R, 10 at a time. Half of its part B is usable; 3 are in stock."""
    plant(stock="B,3", made="AR", bought="BC")
    make.terms("B", unit_cost=5)
    values = {"returned_sku": "A", "core_sku": "C", "sku": "R", "location": "P", "lot_size": 10, "monthly_demand": 4}
    url = f"{PROGRAMMES}{client.post(PROGRAMMES, values).json()['id']}/"
    client.post(url + "part/", {"sku": "B", "quantity": 1, "as_is": "0.2", "rework": "0.3", "safety_stock": 2})
    return url


def start(client, url, cores=10, **values):
    decide(client, receive(client, cores).json(), "remanufacture", cores)
    return f"/api/v1/rebuilds/{client.post(url + 'start/', values).json()['id']}/"


def inspect(client, batch, as_is, rework, sku="B"):
    return client.post(batch + "inspect/", {"parts": [{"sku": sku, "as_is": as_is, "rework": rework}]}, format="json")


def test_each_outcome_moves_only_the_stock_that_it_should(api, client, url):
    back = receive(api("buyer"), 15).json()
    assert stock() == {"B": 3}
    for outcome, quantity in (("restock", 1), ("refurbish", 5), ("remanufacture", 3), ("donate", 4), ("scrap", 2)):
        found = decide(api("inspector"), back, outcome, quantity).json()
    assert (found["status"], stock()) == ("refurbishing", {"A": 1, "B": 3, "C": 3})
    decide(client, back, "restock", 4, refurbished=True, stock_as="R")
    found = decide(client, back, "scrap", 1, refurbished=True).json()
    assert [found[name] for name in ("status", "restocked", "cores", "donated", "scrapped")] == [
        "completed",
        5,
        3,
        4,
        3,
    ]
    entries = LedgerEntry.objects.filter(kind="return", reference=back["number"])
    assert dict(entries.values_list("item_location__item__sku", "quantity")) == {"A": 1, "C": 3, "R": 4}


def test_a_decision_that_cannot_be_made_is_refused_and_changes_nothing(api, client, url):
    back, other = receive(client, 2).json(), receive(client, 1, "B").json()
    refused = {
        "at most the 2 undecided": decide(client, back, "restock", 3),
        "at most the 0 refurbishing": decide(client, back, "restock", 1, refurbished=True),
        "whole units": decide(client, back, "remanufacture", "0.5"),
        "B has no core item": decide(client, other, "remanufacture", 1),
        "no item 'Z'": decide(client, back, "restock", 1, stock_as="Z"),
        "has not come yet": receive(client, 1, received_on=timezone.localdate() + timedelta(1)),
        "buyer role": decide(api("buyer"), back, "restock", 1),
    }
    assert [words for words, answer in refused.items() if words not in answer.json()["detail"]] == []
    assert [decide(client, back, "scrap", 1, version=1).status_code for _ in "12"] == [200, 409]
    assert stock() == {"B": 3}


def test_the_schedule_waits_for_cores_and_plans_ask_for_nothing(client, url):
    make.history(make.item_location("R", "P"), [6] * 24, timezone.localdate())
    client.patch(url, {"monthly_demand": None}, format="json")
    decide(client, receive(client, 9).json(), "remanufacture", 9)
    run_plan()
    assert pending() == [] and not ActionMessage.objects.exists()
    found = client.get(url + "schedule/").json()
    assert (found["advice"], found["demand"][0]) == ("Waits for cores", pytest.approx(6, rel=0.1))
    assert "has 9 free for a batch, not 10" in client.post(url + "start/").json()["detail"]

    decide(client, receive(client, 1, "R").json(), "remanufacture", 1)

    assert client.get(url + "schedule/").json()["lots"] == [10, 0, 0, 0, 0, 0]
    assert [client.post(url + "start/").status_code for _ in "12"] == [201, 400]
    assert client.get(url + "schedule/").json()["advice"] == "Enough in stock"


def test_buys_follow_the_yields_and_are_proposed_once(client, url):
    CorePart.objects.update(salvaged=3)
    batch = start(client, url)
    # Example 14.2 with a safety stock of 2: 12 less 6 on hand and 5 expected.
    (line,) = pending()
    assert (line.quantity, line.working[-1][2]) == (1, "The chance of running short falls from 17% to 5%.")
    assert client.get(batch + "parts/").json()["fallout"] == pytest.approx(56 / 1024)
    for step in (run_plan, lambda: proposals_approve(user=make.user("buyer"), versions=versions())):
        step()
        assert client.post(batch + "propose/").json() == {"proposals": []}

    # The next batch has 2 new parts left to it, and none of the salvage.
    start(client, url)
    assert [line.quantity for line in pending()] == [10 + 2 - 5 - 2]


def test_inspection_a_fallout_and_the_rebuilt_units(api, client, url):
    batch = start(client, url)
    assert "inspection" in client.post(batch + "complete/", {"good": 10}).json()["detail"]
    assert [inspect(client, batch, *counts).status_code for counts in ((6, 5), (1, 1, "Z"))] == [400, 400]
    assert [inspect(api("inspector"), batch, 1, 1).status_code for _ in "12"] == [200, 409]
    assert stock() == {"B": 3}
    # The typed half counts as 20 parts, and 2 of 10 passed.
    assert client.get(url).json()["parts"][0]["usable_share"] == pytest.approx((10 + 2) / 30)
    client.post(batch + "propose/")
    assert [line.quantity for line in pending()] == [4, 1]

    assert "takes 8 of B, and 3 are free" in client.post(batch + "complete/", {"good": 10}).json()["detail"]
    assert client.post(batch + "complete/", {"good": 4}).json()["order"]["status"] == "released"
    assert client.post(batch + "complete/", {"good": 1, "scrap": 5}).json()["order"]["status"] == "completed"

    assert (stock(), CorePart.objects.get().salvaged) == ({"R": 5}, 0)


def test_a_rebuild_cannot_pass_for_a_plain_work_order_and_cancelling_frees_its_cores(client, url):
    order = start(client, url).replace("rebuilds", "work-orders")
    assert "is a rebuild" in client.post(order + "complete/", {"good": 10}).json()["detail"]
    plain = {"sku": "R", "location": "P", "quantity": 1, "due_on": timezone.localdate()}
    assert "rebuilt from cores" in client.post("/api/v1/work-orders/", plain).json()["detail"]
    assert "between 1900 and 2200" in client.patch(order, {"due_on": "0001-01-01"}).json()["due_on"][0]
    client.patch(order, {"status": "cancelled"})
    assert client.get(url + "schedule/").json()["cores"] == 10


def test_mrp_nets_the_new_parts_that_a_batch_will_take(client, url):
    today = timezone.localdate()
    plant("A,B,1", f"A,3,{today + timedelta(60)}", "B,3", "AR", "BC")
    assert "B" not in totals(today)
    start(client, url, due_on=today + timedelta(30))
    assert totals(today)["B"] == 5


def test_a_set_up_that_cannot_work_is_refused(client, url):
    def create(*skus):
        return client.post(
            PROGRAMMES, dict(zip(("returned_sku", "core_sku", "sku"), skus, strict=True), location="P", lot_size=1)
        )

    refused = {
        "three different": create("B", "C", "B"),
        "B must be a made item": create("R", "C", "B"),
        "already the core": create("B", "C", "A"),
        "at most 1": client.post(url + "part/", {"sku": "B", "quantity": 1, "as_is": "0.6", "rework": "0.5"}),
        "part of itself": client.post(url + "part/", {"sku": "C", "quantity": 1}),
        "changed since": client.patch(url, {"lot_size": 5, "version": 1}),
    }
    assert [words for words, answer in refused.items() if words not in answer.json()["detail"]] == []


def test_someone_at_another_location_sees_and_changes_nothing(api, client, url):
    batch, stranger = start(client, url), api(make.user("scheduler", "far", locations=[make.location("FAR")]))
    lists = "/api/v1/returns/", "/api/v1/rebuilds/", PROGRAMMES
    assert [[len(who.get(one).json()["results"]) for one in lists] for who in (client, stranger)] == [[1] * 3, [0] * 3]
    answers = receive(stranger, 1), stranger.post(url + "start/"), inspect(stranger, batch, 0, 0)
    assert [answer.status_code for answer in answers] == [403, 404, 404]
