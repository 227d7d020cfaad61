import pytest
from django.utils import timezone

from inventory.models import Stock, WorkCenter
from manufacturing.models import ActionMessage, FirmWeek, TimeFence
from tests import make
from tests.manufacturing.conftest import plant, totals, week
from tests.replenishment.conftest import pending, run_plan


@pytest.fixture
def url(db):
    """A is made of two B, at an hour each in a 40-hour week. 60 are ordered for week 4."""
    shop = {
        "work_centers": "code,location,hours_per_week\nW,P,40",
        "routings": "sku,step,work_center,hours_per_unit\nA,1,W,1",
    }
    plant("A,B,2", f"A,60,{week(4)}", "B,100", bought="B", **shop)
    run_plan()
    return f"/api/v1/schedules/{make.item_location('A', 'P').pk}/"


def edit(client, url, number, quantity, version=0, **more):
    return client.post(url + "edit/", {"week": week(number), "quantity": quantity, "version": version} | more)


def test_an_edit_recomputes_at_once_and_runs_leave_it_alone(api, url):
    grid = edit(api("scheduler"), url, 4, 25).json()
    assert (grid["due"][4:6], grid["on_hand"][4:6]) == ([25, 35], [-35, 0])
    edit(api("scheduler"), url, 2, 100, 1)
    assert totals(timezone.localdate()) == {"A": 125, "B": 150}
    assert api("viewer").get(url + "?promise=65").json()["promise_on"] == str(week(2))
    assert api("viewer").get(url + "?promise=66").json()["promise_on"] is None
    assert edit(api("scheduler"), url, 2, None, 2).json()["due"][2] == 0


def test_a_second_scheduler_is_told_what_changed(api, url):
    edit(api(make.user("scheduler", "first")), url, 4, 25)
    answer = edit(api("scheduler"), url, 5, 1)
    assert (answer.status_code, ": 25, by first" in answer.json()["detail"]) == (409, True)


def test_a_frozen_week_needs_a_reason_and_a_manager(api, url):
    TimeFence.objects.create(frozen_days=15)
    client = api("scheduler")
    assert edit(client, url, 1, 5).status_code == 400
    asked = edit(client, url, 1, 5, reason="Rush")
    assert (asked.status_code, asked.json()["due"][1]) == (202, 0)
    decide = f"/api/v1/schedule-changes/{client.get('/api/v1/schedule-changes/').json()['results'][0]['id']}/decide/"
    assert [api(role).post(decide, {"approve": True}).status_code for role in ("scheduler", "manager")] == [403, 204]
    assert client.get(url).json()["due"][1] == 5


def test_release_checks_material_and_completion_moves_stock(api, url):
    client, order = api("scheduler"), {"sku": "A", "location": "P", "due_on": week(4)}
    assert "allows 50 of 60; short: B" in client.post("/api/v1/work-orders/", order | {"quantity": 60}).json()["detail"]
    made = client.post("/api/v1/work-orders/", order | {"quantity": 40}).json()
    assert "allows 10" in client.post("/api/v1/work-orders/", order | {"quantity": 11}).json()["detail"]

    report = f"/api/v1/work-orders/{made['id']}/complete/"
    assert [client.post(report, {"good": 25, "scrap": 5, "version": 1}).status_code for _ in "12"] == [200, 409]

    assert dict(Stock.objects.values_list("item_location__item__sku", "on_hand")) == {"A": 25, "B": 40}
    assert totals(timezone.localdate()) == {"A": 25, "B": 30}


def test_a_phantoms_own_stock_is_issued_before_its_components(api, db):
    plant("A,K,1 K,B,2", f"A,10,{week(4)}", "K,4 B,12", made="AK", bought="B")
    make.item("K", phantom=True)
    assert totals(timezone.localdate()) == {"A": 10}
    client = api("scheduler")
    order = client.post("/api/v1/work-orders/", {"sku": "A", "location": "P", "due_on": week(4), "quantity": 10}).json()
    client.post(f"/api/v1/work-orders/{order['id']}/complete/", {"good": 10})
    assert dict(Stock.objects.values_list("item_location__item__sku", "on_hand")) == {"A": 10, "K": 0, "B": 0}


def test_the_grid_looks_further_ahead_when_asked(api, web, url):
    edit(api("scheduler"), url, 71, 9)
    assert api("viewer").get(url + "?weeks=72").json()["due"][71] == 9
    page = web("scheduler").get(f"/mps/{make.item_location('A', 'P').pk}/?weeks=72").context
    assert (page["cells"][71]["firm"], page["loads"][0][1][71], page["materials"][0].balance[71]) == (True, 31, -38)


def test_releasing_a_firm_week_does_not_double_it(api, url):
    client = api("scheduler")
    edit(client, url, 1, 30)
    run_plan()
    assert ActionMessage.objects.get().quantity == 30
    client.post("/api/v1/work-orders/", {"sku": "A", "location": "P", "due_on": week(1), "quantity": 30})
    assert not ActionMessage.objects.exists()
    assert totals(timezone.localdate())["A"] == 30


def test_a_made_item_on_order_point_is_proposed_until_it_is_released(api, db):
    plant(item_locations="sku,location,planning,order_point,order_level\nA,P,order_point,0,10")
    run_plan()
    assert [line.kind for line in pending()] == ["make"]
    api("scheduler").post("/api/v1/work-orders/", {"sku": "A", "location": "P", "due_on": week(1), "quantity": 10})
    run_plan()
    assert pending() == []


def test_a_made_item_near_release_is_a_make_proposal_until_work_orders_cover_it(api, db):
    plant("A,K,1 K,B,1", f"A,30,{week(1)}", "B,30", made="AK", bought="B")
    make.item("K", phantom=True)
    run_plan()
    assert [(line.kind, line.origin, line.quantity) for line in pending()] == [("make", "mrp", 30)]
    for released, left in ((20, [10]), (10, [])):
        order = {"sku": "A", "location": "P", "due_on": week(1), "quantity": released}
        api("scheduler").post("/api/v1/work-orders/", order)
        assert [line.quantity for line in pending()] == left
        for steps in (["proposals"], None):
            run_plan(steps=steps)
            assert [line.quantity for line in pending()] == left


def test_the_grid_shows_the_hours_that_an_edit_and_other_items_leave(web, url):
    plant(orders=f"A,60,{week(4)} C,3,{week(4)}", made="AC")
    make.load(routings="sku,step,work_center,setup_hours,hours_per_unit\nC,1,W,1,2\nC,2,W,0,1")
    run_plan()
    edit_url = f"/mps/{make.item_location('A', 'P').pk}/edit/"
    page = web("scheduler").post(edit_url, {"week": week(4), "quantity": 25, "version": 0})
    assert page.context["loads"][0][1][4:6].tolist() == [40 - 25 - (1 + 3 * 3), 40 - 35]
    assert '<td class="num bad">-35</td>' in page.text


def test_rough_cut_load_opens_to_the_end_items_behind_it(api, db):
    shop = {"work_centers": "code,hours_per_week\nW,40", "routings": "sku,step,work_center,hours_per_unit\nB,1,W,1"}
    plant("A,B,2", f"A,10,{week(4)}", made="AB", lead_time=7, **shop)
    run_plan()
    url = f"/api/v1/work-centers/{WorkCenter.objects.get().pk}/load/"
    rough, detailed = (api("viewer").get(f"{url}?{q}").json() for q in (f"week={week(4)}&rough=1", f"week={week(2)}"))
    assert [(one["orders"][0]["sku"], one["orders"][0]["hours"]) for one in (rough, detailed)] == [("A", 20), ("B", 20)]


def test_levelling_is_a_draft_that_is_compared_then_applied(api, url):
    client, centre = api("scheduler"), f"/api/v1/work-centers/{WorkCenter.objects.get().pk}/"
    load = client.get(f"{centre}load/?week={week(4)}").json()
    assert (load["detailed"][4], load["rough_cut"][4], load["orders"][0]["sku"]) == (60, 60, "A")
    draft = f"/api/v1/drafts/{client.post(centre + 'level/').json()['id']}/"

    found = client.get(draft + "compare/").json()

    assert [(one["overload_hours"], one["late_orders"]) for one in found.values()] == [(20, 0), (0, 0)]
    assert client.get(url).json()["due"][3:5] == [0, 60]
    client.post(draft + "apply/")
    assert client.get(url).json()["due"][3:5] == [20, 40]


def test_levelling_works_around_a_kanban_item(api, url):
    plant(orders=f"A,60,{week(4)} C,10,{week(4)}", made="AC")
    make.load(routings="sku,step,work_center,hours_per_unit\nC,1,W,1")
    client = api("scheduler")
    client.post("/api/v1/kanban-loops/", {"sku": "C", "location": "P", "container": 5}, format="json")
    run_plan()
    client.post(f"/api/v1/work-centers/{WorkCenter.objects.get().pk}/level/")
    weeks = FirmWeek.objects.filter(quantity__gt=0).values_list("item_location__item__sku", "week", "quantity")
    assert list(weeks) == [("A", week(3), 30), ("A", week(4), 30)]


def test_a_draft_shows_late_orders_and_does_not_overwrite_a_newer_change(api, url):
    client = api("scheduler")
    pk = client.post("/api/v1/drafts/", {"name": "Less"}).json()["id"]
    edit(client, url, 4, 10, draft=pk)
    tried = client.get(f"/api/v1/drafts/{pk}/compare/").json()["draft"]
    assert (tried["late_orders"], tried["shortages"]) == (1, 1)
    edit(client, url, 4, 70)
    assert client.post(f"/api/v1/drafts/{pk}/apply/").status_code == 409


def test_a_family_plan_against_its_mps(api, db):
    plant()
    make.item("A", category="Pumps")
    make.history(make.item_location("A", "P", safety_stock=0), [100] * 24, timezone.localdate())
    run_plan()
    client = api("scheduler")
    first = client.get("/api/v1/family-plans/show/?family=Pumps").json()
    assert sum(first["mps"]) == pytest.approx(sum(first["production"]), rel=0.04)
    change = {"family": "Pumps", "version": 0, "months": {first["months"][1][:7]: {"stock": 50}}}
    assert client.post("/api/v1/family-plans/", change).json()["production"][1] == first["production"][1] + 50
    assert client.post("/api/v1/family-plans/", change).status_code == 409
