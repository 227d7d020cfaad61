import csv
import io
from datetime import timedelta

import pytest
from django.utils import timezone

from inventory.models import WorkCenter
from manufacturing.models import WorkOrder
from tests import make
from tests.manufacturing.conftest import plant

URL = "/api/v1/dispatch/"


@pytest.fixture
def shop(db):
    """Every day is open, and a day is 10 hours. A passes CUT then WELD; B only CUT; C has no routing."""
    today = timezone.localdate()
    rows = [("W1", "A", 3, 9), ("W2", "B", 1, 20), ("W3", "B", 2, 1), ("W4", "C", 1, 1)]
    plant(
        made="ABC",
        work_centers="code,location,hours_per_week\nCUT,P,70\nWELD,P,70",
        routings="sku,step,work_center,setup_hours,hours_per_unit\nA,1,CUT,0,10\nA,2,WELD,5,5\nB,1,CUT,0,10",
        work_orders="order,sku,location,quantity,due_on,status\n"
        + "".join(f"{n},{sku},P,{q},{today + timedelta(days)},released\n" for n, sku, q, days in rows)
        + f"FIRM,B,P,1,{today},firm",
    )
    make.location("P", working_days="1234567")
    for hours, number in enumerate(("W3", "W2", "W1"), 1):
        WorkOrder.objects.filter(number=number).update(arrived_at=timezone.now() - timedelta(hours=hours))


def orders(client, query="?work_center=CUT"):
    return [line["order"] for line in client.get(URL + query).json()["lines"]]


def move(client, number, how, **more):
    return client.post(f"/api/v1/work-orders/{WorkOrder.objects.get(number=number).pk}/move/", {"move": how} | more)


def test_the_rules_are_compared_and_one_is_put_in_force(api, shop):
    client = api("scheduler")
    found = client.get(URL + "?work_center=CUT").json()
    # The orders leave the shop on days 5, 4 and 6; on 2, 7 and 6; and on 1, 3 and 8. W3 is due by day 2.
    assert {rule: (one["mean_flow"], one["most_late"]) for rule, one in found["compared"].items()} == {
        "first_come": (5, 4),
        "due_date": (5, 0),
        "shortest": (4, 1),
        "critical_ratio": (5, 0),
    }
    assert [(line["order"], line["hours"], line["critical_ratio"]) for line in found["lines"]] == [
        ("W3", 20, 1),
        ("W1", 30, 2),
        ("W2", 10, 21),
    ]
    assert orders(client, "?work_center=CUT&rule=first_come") == ["W1", "W2", "W3"]

    assert api("buyer").post(URL + "rule/", {"rule": "shortest"}).status_code == 403
    client.post(URL + "rule/", {"work_center": "CUT", "rule": "shortest"})

    assert orders(api("viewer")) == ["W2", "W3", "W1"]
    (weld,) = client.get(URL + "?work_center=WELD").json()["lines"]
    assert (weld["start_on"], weld["finish_on"]) == tuple(str(timezone.localdate() + timedelta(n)) for n in (6, 7))


def test_an_order_moves_along_its_routing_and_back(api, shop):
    client = api("scheduler")
    assert [move(client, "W1", "start", version=1).status_code for _ in "12"] == [200, 409]
    assert orders(client) == ["W1", "W3", "W2"]
    move(client, "W1", "finish")
    assert (orders(client), orders(client, "?work_center=WELD")) == (["W3", "W2"], ["W1"])
    move(client, "W1", "finish")
    assert "no step left" in move(client, "W1", "finish").json()["detail"]
    assert [move(client, "W1", "back").status_code for _ in "123"] == [200, 200, 400]
    assert orders(client) == ["W3", "W1", "W2"]
    assert "Release FIRM first" in move(client, "FIRM", "start").json()["detail"]


def test_the_page_draws_the_list_names_what_it_leaves_out_and_exports(web, shop):
    client, cut = web("viewer"), WorkCenter.objects.get(code="CUT")
    bars = [row.bars[0] for row in client.get(f"/dispatch/{cut.pk}/").context["gantt"].rows]
    assert [float(bar.left) * 7 / 100 for bar in bars] == pytest.approx([0, 2, 5], abs=0.001)
    exported = b"".join(client.get("/dispatch/?export=csv").streaming_content).decode("utf-8-sig")
    assert [row["order"] for row in csv.DictReader(io.StringIO(exported))] == ["W3", "W1", "W2", "W1"]

    WorkCenter.objects.filter(code="WELD").update(hours_per_week=0)

    left_out = {order.number: why for order, why in client.get("/dispatch/").context["unlisted"]}
    assert left_out == {"W1": "WELD has no hours a week.", "W4": "It has no routing here."}


def test_someone_at_another_location_sees_and_moves_nothing(api, web, shop):
    stranger = make.user("scheduler", "far", locations=[make.location("FAR")])
    assert orders(api(stranger), "") == [] and web(stranger).get("/dispatch/").context["unlisted"] == []
    assert api(stranger).post(URL + "rule/", {"work_center": "CUT", "rule": "shortest"}).status_code == 404
    assert move(api(stranger), "W1", "start").status_code == 404
