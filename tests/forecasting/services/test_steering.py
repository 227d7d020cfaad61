"""The pages and routes through which a planner changes forecasts."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pytest import approx

from common.models import AuditEntry
from forecasting.models import Adjustment, Forecast, ForecastOptions
from inventory.models import Demand
from tests import make
from tests.forecasting.conftest import month, plan, selling

HTMX = {"HX-Request": "true"}
LISTS = ["/forecasts/", "/forecasts/exceptions/", "/forecasts/accuracy/"]


def change(kind="override", at=1, **values):
    return {"kind": kind, "month": f"{month(at):%Y-%m}", **values}


def adjust(client, where, *changes, version=0, reason="Promotion"):
    body = {"version": version, "changes": changes, "reason": reason}
    return client.post(f"/api/v1/forecasts/{where.pk}/adjust/", body)


def test_an_override_counts_at_once_survives_a_plan_and_moves_the_policy(api, steady):
    make.terms("A", lead_time_days=30, unit_cost=2)
    make.command("plan")
    before = float(make.export("policies")[0]["order_point"])
    answer = adjust(api("buyer"), steady, change(at=0, quantity=300), change(quantity=300)).json()
    assert (answer["version"], answer["months"][1]["total"], answer["months"][1]["reason"]) == (1, 300, "Promotion")
    make.command("plan")
    assert [float(row["quantity"]) for row in make.export("forecasts")[:3]] == approx([300, 300, 100])
    assert float(make.export("policies")[0]["order_point"]) > 2.5 * before
    assert adjust(api("buyer"), steady, change(), version=1, reason="").json()["months"][1]["total"] == approx(100)
    assert AuditEntry.objects.filter(action="forecast.adjust").count() == 2


def test_a_correction_forecasts_again_and_leaves_demand_alone(api, db):
    where = selling("A", [100, 100, 10, 40], forecast_method="moving_average")
    plan()
    changes = change("correction", -1, quantity=100), change("correction", -2, stockout=True)
    answer = adjust(api("scheduler"), where, *changes).json()
    assert [(m["demand"], m["change"]) for m in answer["history"][-2:]] == [(10, "Stock-out"), (40, "Corrected")]
    assert answer["months"][0]["total"] == approx(100)


@pytest.mark.parametrize(
    "bad",
    [
        change(at=-1, quantity=1),
        change(at=60, quantity=1),
        change(quantity=-1),
        change(quantity="NaN"),
        change(quantity=1e30),
        change(stockout=True),
        change("correction", 0, quantity=1),
        change("correction", -1, quantity=1, stockout=True),
        {"kind": "other", "month": "9999-12", "quantity": 1},
        "text",
    ],
)
def test_a_bad_change_saves_nothing(api, steady, bad):
    assert adjust(api("buyer"), steady, change(at=2, quantity=5), bad).status_code == 400
    assert not Adjustment.objects.exists()


def test_reason_version_role_and_location_are_checked(api, web, steady):
    good = change(quantity=5)
    assert adjust(api("buyer"), steady, good, reason=" ").status_code == 400
    assert adjust(api("buyer"), steady, good, version=7).status_code == 409
    assert adjust(api("inspector"), steady, good).status_code == 403
    elsewhere = make.user("manager", "west", locations=[make.location("WEST")])
    assert adjust(api(elsewhere), steady, good).status_code == 404
    assert api(elsewhere).get("/api/v1/forecasts/").json()["results"] == []
    assert api(elsewhere).patch("/api/v1/forecasts/options/", {"weeks": "445"}).status_code == 403
    assert web(elsewhere).get(f"/forecasts/{steady.pk}/").status_code == 404
    assert web("viewer").post(f"/forecasts/{steady.pk}/pin/").status_code == 403
    assert not Adjustment.objects.exists()


def test_the_second_writer_is_told_and_saves_only_what_they_typed(api, web, steady):
    adjust(api("manager"), steady, change(quantity=500), reason="<b>Tender</b>")
    theirs, mine = f"override-{month(1):%Y-%m}", f"override-{month(2):%Y-%m}"
    form = {"version": 0, "reason": "Fair", theirs: "", f"was-{theirs}": "", mine: "120", f"was-{mine}": ""}
    told = web("buyer").post(f"/forecasts/{steady.pk}/adjust/", form, headers=HTMX).text
    assert "manager" in told and "&lt;b&gt;Tender" in told and 'name="version" value="1"' in told
    web("buyer").post(f"/forecasts/{steady.pk}/adjust/", form | {"version": 1}, headers=HTMX)
    assert plan()[steady.pk][:3] == approx([100, 500, 120])


def test_a_category_is_overridden_by_percentage_or_total(api, web, steady):
    make.item("B", category="Valves")
    other, outside = selling("B", [300] * 24), selling("C", [10] * 24)
    plan()
    body = {
        "category": "Valves",
        "first_month": f"{month(1):%Y-%m}",
        "last_month": f"{month(2):%Y-%m}",
        "reason": "Sale",
    }

    def totals():
        made = plan()
        return [made[where.pk][2] for where in (steady, other, outside)]

    assert web("buyer").post("/forecasts/spread/", body | {"how": "percent", "value": 10}).status_code == 302
    assert totals() == approx([110, 330, 10])
    assert api("buyer").post("/api/v1/forecasts/spread/", body | {"how": "total", "value": 200}).json() == {
        "changed": 2
    }
    for bad in ({"value": -101}, {}, {"value": 1, "category": "None"}, {"value": 1, "first_month": f"{month(3)}"}):
        assert api("buyer").post("/api/v1/forecasts/spread/", body | {"how": "percent"} | bad).status_code == 400
    assert totals() == approx([50, 150, 10])
    api("buyer").post("/api/v1/forecasts/spread/", body | {"how": "clear"})
    assert totals() == approx([100, 300, 10])


def test_models_are_compared_and_the_winner_pinned(api, db):
    where, buyer = selling("A", list(range(10, 190, 10))), api("buyer")
    plan()
    url = f"/api/v1/forecasts/{where.pk}/"
    compared = buyer.get(f"{url}compare/").json()
    assert compared["trials"][0]["method"] in ("trend_regression", "trend_discount")
    assert next(trial["mad"] for trial in compared["trials"] if trial["method"] == "naive") == approx(35)
    assert "Classical decomposition" in compared["left_out"]
    assert buyer.get(f"{url}compare/?months=17").status_code == 400
    for bad in ({"alpha": "NaN"}, {"window": 10**30}, {"method": "guess"}):
        assert buyer.post(f"{url}pin/", {"version": 0, "method": "auto"} | bad).status_code == 400
    pinned = buyer.post(f"{url}pin/", {"version": 0, "method": "moving_average", "window": 3}).json()
    assert pinned["months"][0]["total"] == approx(170) == plan()[where.pk][0]


def test_links_and_options_can_be_set(api, steady):
    new = selling("NEW", [])
    url = f"/api/v1/forecasts/{new.pk}/links/"
    for bad in ({"like": "NEW"}, {"like": "?"}, {"like": "A", "predecessor": "A"}, {"like": "A", "factor": 0}):
        assert api("buyer").put(url, {"version": 0} | bad).status_code == 400
    assert api("buyer").put(url, {"version": 0, "predecessor": "A"}).json()["months"][0]["total"] == approx(100)
    assert Forecast.objects.get(pk=steady.pk).method == "superseded"
    assert api("buyer").patch("/api/v1/forecasts/options/", {"weeks": "445"}).status_code == 403
    api("manager").patch("/api/v1/forecasts/options/", {"outliers": False})
    assert not ForecastOptions.current().outliers


def test_demand_to_date_is_shown_beside_the_forecast(api, steady):
    Demand.objects.create(item_location=steady, date=month(0), quantity=4)
    answer = api("viewer").get(f"/api/v1/forecasts/{steady.pk}/").json()
    assert answer["to_date"]["demand"] == 4
    assert answer["to_date"]["expected"] == approx(100 * answer["to_date"]["elapsed"])
    assert answer["history"][-1]["month"] == f"{month(-1):%Y-%m}"


def test_accuracy_is_added_up_in_money(api, db):
    make.item("A", unit_cost=1), make.item("B", unit_cost=10)
    selling("A", [100, 100, 150], forecast_method="naive"), selling("B", [20, 20, 10], forecast_method="naive")
    plan(month(-1)), plan()
    whole = api("viewer").get("/api/v1/forecasts/accuracy/?by=location").json()["whole"]
    assert (whole["mapd"], whole["bias"]) == approx((150 / 250, 50 / 250))


@pytest.mark.parametrize("history", [[], [5], [0] * 30, [3, -9, 0, 0, 8] * 6, [10, 20, 90, 20] * 9, list(range(40))])
def test_every_tab_opens_before_and_after_a_plan(web, db, history):
    where, buyer = selling("A", history), web("buyer")
    for _ in range(2):
        for url in [*LISTS, *(f"/forecasts/{where.pk}/{tab}" for tab in ("", "history/", "model/", "model/?months=x"))]:
            assert buyer.get(url).status_code == 200
        plan()


def test_lists_keep_their_number_of_queries(api, web, db):
    clients = dict.fromkeys(LISTS, web("buyer")) | {"/api/v1/forecasts/": api("buyer")}

    def queries(skus):
        for sku in skus:
            selling(sku, [10] * 20 + [500])
        plan(month(-1)), plan()
        with CaptureQueriesContext(connection) as seen:
            assert all(client.get(url).status_code == 200 for url, client in clients.items())
        return len(seen)

    assert queries("A") >= queries("BCDEF")
