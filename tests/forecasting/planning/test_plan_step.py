from datetime import date

import numpy as np
import pytest
from pytest import approx

from common.methods.errors import Refused
from forecasting.models import Adjustment, Forecast, ForecastOptions, ItemLink
from forecasting.planning.forecasts import forecasts_compute
from forecasting.selectors.forecasts import forecasts_load
from forecasting.selectors.history import history_load
from forecasting.selectors.inputs import inputs_load
from forecasting.selectors.outlook import Outlook
from forecasting.selectors.visible import open_exceptions
from forecasting.services.setup import exception_accept
from inventory.models import CustomerOrderLine, Demand
from inventory.selectors.catalogue import load_catalogue
from tests import make
from tests.forecasting.conftest import month, plan, selling

pytestmark = pytest.mark.django_db


def adjust(where, kind, at, quantity):
    Adjustment.objects.create(item_location=where, kind=kind, month=month(at), quantity=quantity, reason="Test")


def test_plan_and_export_show_the_fallback_and_ignore_the_month_in_progress():
    for sku, history in {"ONE": [5], "ZERO": [0, 0, 0], "SHORT": [3, 2, 0], "NONE": [], "USUAL": [40] * 30}.items():
        selling(sku, history, forecast_method="decomposition")
    Demand.objects.create(item_location=make.item_location("USUAL"), date=month(0), quantity=1)
    make.command("plan", "--as-of", month(0).replace(day=20), "--horizon", 3, "--only", "forecast")
    rows = make.export("forecasts")
    first = {r["sku"]: (float(r["quantity"]), r["method"]) for r in rows if r["month"] == f"{month(0):%Y-%m}"}
    assert len(rows) == 15
    assert first == {
        "ONE": (5, "average"),
        "ZERO": (0, "average"),
        "SHORT": (approx(5 / 3), "average"),
        "NONE": (0, "none"),
        "USUAL": (approx(40), "decomposition"),
    }


def test_an_empty_catalogue_is_planned():
    assert plan() == {} and make.export("forecasts") == []


def test_old_rows_start_the_history_without_widening_it():
    where = selling("A", [7])
    Demand.objects.create(item_location=where, date=date(1950, 1, 1), quantity=9)
    assert history_load(load_catalogue(), month(0))[0].tolist() == [0] * 119 + [7]


def test_total_requirements_are_the_same_computed_and_loaded(steady):
    adjust(steady, "override", 1, 150)
    adjust(steady, "other", 2, 30)
    for at, quantity in ((-1, 999), (3, 60), (4, 170)):
        CustomerOrderLine.objects.create(order=str(at), item_location=steady, quantity=quantity, due_on=month(at))
    loaded = forecasts_load(load_catalogue(), month(0), 6)
    assert loaded.monthly[0] == approx([100, 150, 130, 100, 170, 100]) == plan()[steady.pk]
    assert loaded.cumulative_sigma[0, :2] == approx([0, 15], abs=1e-6)
    assert forecasts_load(load_catalogue(), month(1), 8).monthly[0] == approx([150, 130, 100, 170, *[100] * 4])


def test_the_error_keeps_growing_past_the_stored_horizon():
    selling("A", np.random.default_rng(1).poisson(50, 24).tolist())
    plan(horizon=2)
    assert (np.diff(forecasts_load(load_catalogue(), month(0), 5).cumulative_sigma[0]) > 0).all()


def test_fiscal_months_take_days_by_date_and_allow_for_their_length():
    ForecastOptions.objects.create(weeks="445")
    where = make.item_location()
    days = np.arange("2024-12-30", "2026-02-01", dtype="datetime64[D]").tolist()
    Demand.objects.bulk_create(Demand(item_location=where, date=day, quantity=1) for day in days)
    named = make.item_location("B")
    make.history(named, [8], date(2026, 1, 1))
    history = history_load(load_catalogue(), date(2025, 12, 30))
    assert history[0].tolist() == [28, 28, 35] * 4 and history[1, -1] == 8
    assert plan(date(2025, 12, 30), 3)[where.pk] == approx([28, 28, 35])


def test_top_down_is_the_same_when_the_catalogue_is_split():
    east = selling("A", [30] * 12, "EAST", forecast_method="top_down_network")
    selling("A", [70] * 12, "WEST")
    small = selling("S", [10] * 12, forecast_method="top_down_style")
    selling("L", [10, 20, 30] * 4)
    make.load(item_links="sku,style\nS,Boot\nL,boot")
    whole = plan()
    assert whole[east.pk] == approx([30] * 6)
    assert Forecast.objects.get(pk=east.pk).sigma == approx((100 * 0.3 * 0.7) ** 0.5)
    assert Forecast.objects.get(pk=small.pk).method == "top_down_style"
    assert plan(items=[small.item_id]) == {small.pk: approx(whole[small.pk])}
    assert Forecast.objects.count() == 4


def test_a_new_item_borrows_and_then_stands_alone():
    selling("OLD", [100] * 24)
    new, young, grown = selling("NEW", []), selling("YOUNG", [10] * 3), selling("GROWN", [10] * 12)
    make.load(item_links="sku,like,factor\nNEW,OLD,0.5\nYOUNG,OLD,0.5\nGROWN,OLD,0.5")
    made = plan()
    assert [made[where.pk][0] for where in (new, young, grown)] == approx([50, 0.25 * 10 + 0.75 * 50, 10])


def test_a_successor_inherits_through_generations_and_nothing_counts_twice():
    first, second, third = selling("V1", [50] * 12 + [0] * 12), selling("V2", [50] * 12), selling("V3", [])
    make.load(item_links=f"sku,predecessor,factor,takes_over_on\nV2,V1,1,\nV3,V2,2,{month(2)}")
    made = plan(horizon=4)
    assert made[first.pk] == [0] * 4
    assert made[second.pk] == approx([50, 50, 0, 0])
    assert made[third.pk] == approx([0, 0, 100, 100]) == plan(horizon=4, items=[third.item_id])[third.pk]
    assert [row["factor"] for row in make.export("item_links")] == ["1", "2"]


def test_a_loop_of_predecessors_is_refused():
    make.item("A"), make.item("B")
    with pytest.raises(Refused, match="loop"):
        make.load(item_links="sku,predecessor\nA,B\nB,A")
    assert not ItemLink.objects.exists()


def test_imported_promotions_drive_the_forecast():
    where = selling("A", [100, 100, 100, 100, 900] * 4, forecast_method="driver_regression")
    rows = "".join(f"\nA,MAIN,Promotion,{month(at):%Y-%m},1" for at in (-16, -11, -6, -1, 1))
    make.load(drivers=f"sku,location,driver,month,value{rows}")
    assert plan(horizon=3)[where.pk] == approx([100, 900, 100])
    assert len(make.export("drivers")) == 5


def test_an_earlier_origin_knows_nothing_of_what_came_later():
    where = selling("A", np.random.default_rng(2).poisson(40, 30).tolist())
    then = forecasts_compute(load_catalogue(), month(-6), 3).forecasts
    Demand.objects.filter(date=month(-2)).update(quantity=-35)
    adjust(where, "correction", -8, 500)
    inputs = inputs_load(load_catalogue(), month(0), origins=36)
    again = inputs.forecast(3, back=6)
    assert (again.monthly == then.monthly).all() and (again.edges == then.edges).all()
    assert inputs.cleaned()[0, -8] == 500
    assert inputs.forecast(3, back=36).method[0] == "none"


def test_kept_forecasts_are_scored_and_a_plan_dated_back_leaves_them():
    where = selling("A", [100, 100, 100, 110, 90, 130], forecast_method="naive")
    adjust(where, "override", -1, 125)
    for at in (-3, -2, -1, 0):
        plan(month(at))
    make.item_location("A", forecast_method="moving_average")
    plan(month(-1)), plan()
    # The errors are 10, -20 and, with the override, 5 in place of 40.
    stored = Forecast.objects.get()
    assert (stored.scored_months, stored.mad, stored.mse, stored.override_gain) == approx((3, 35 / 3, 175, 35))
    assert (stored.bias, stored.tracking_signal) == approx((5 / 330, -5 / (35 / 3)))
    assert [past.forecast for past in Outlook(where).past] == [None, None, None, 100, 110, 90]


def test_exceptions_are_ranked_by_money_and_can_be_reviewed():
    usual = [98, 102] * 12
    for sku, cost in (("SPIKE", 1), ("DROP", 50), ("GROWS", 2), ("FINE", 900), ("HUNCH", 1)):
        make.item(sku, unit_cost=cost)
    selling("SPIKE", [*usual[:-2], 900, 100]), selling("FINE", usual)
    selling("GROWS", [*usual[:16], *range(130, 210, 10)], forecast_method="horizontal_smoothing")
    drop = selling("DROP", [*usual[:-1], 10])
    adjust(selling("HUNCH", usual), "override", -2, 200)
    for at in range(-8, 1):
        plan(month(at))
    listed = {row.item_location.item.sku: row.flag for row in open_exceptions(None)}
    assert next(iter(listed.items())) == ("DROP", "surprise")
    assert listed == {"DROP": "surprise", "SPIKE": "outlier", "GROWS": "under", "HUNCH": "override"}
    exception_accept(user=make.user("buyer"), item_location=drop)
    plan()
    assert open_exceptions(None).count() == 3
