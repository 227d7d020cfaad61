"""Targets that items meet together, the correction from recent history, and the replay by day and week."""

import json
from datetime import UTC, date, datetime, timedelta
from itertools import product

import numpy as np
import pytest
from django.utils import timezone
from pytest import approx
from scipy import stats

from inventory.models import Demand, ItemLocation, LedgerEntry, ServiceGroup
from inventory.selectors.catalogue import load_catalogue
from inventory.services.ledger import ledger_post
from replenishment.methods.circumstances import Lateness
from replenishment.methods.distributions import NEGATIVE_BINOMIAL
from replenishment.methods.distributions import Demand as Curve
from replenishment.methods.plain_rule import smoothed
from replenishment.methods.replay import delays
from replenishment.methods.sharing import gain
from replenishment.models import Policy
from replenishment.planning.replay_report import replay_report
from replenishment.planning.replays import Replayer
from tests import make
from tests.forecasting.planning.test_dated_sales import DAY, sell
from tests.replenishment.conftest import run_plan

pytestmark = pytest.mark.django_db


def weekly_company(shapes, costs=(1,), weeks=70, before=DAY):
    """Each sells 100 a week, and more erratically the lower its gamma shape."""
    random = np.random.default_rng(8)
    for number, (shape, cost) in enumerate(product(shapes, costs)):
        make.terms(f"I{number}", unit_cost=cost, lead_time_days=14)
        where = make.item_location(f"I{number}", order_cost=0, review_days=7)
        sell(where, random.poisson(random.gamma(shape, 100 / shape, weeks)), before, every=7)


def planned(as_of=DAY):
    """Each row's expected fill, the fill of all, and their safety stock in money."""
    run_plan(as_of=as_of)
    rows = Policy.objects.order_by("pk").values_list("expected_fill", "monthly_forecast", "safety_stock")
    fill, demand, safety = np.array(rows, float).T
    return fill, fill @ demand / demand.sum(), safety @ load_catalogue().unit_cost


@pytest.mark.parametrize("lot", [1, 6])
def test_the_gain_is_what_a_unit_fills_over_what_it_adds(lot):
    lead, cover, levels = stats.nbinom(4, 0.4), stats.nbinom(6, 0.4), np.arange(11, 11 + lot)
    curves = (Curve(np.array([NEGATIVE_BINOMIAL]), np.array([d.mean()]), np.array([d.var()])) for d in (lead, cover))
    expected = (cover.sf(levels) - lead.sf(levels)).sum() / cover.cdf(levels).sum() / 7
    assert gain(np.array([10.0]), np.array([float(lot)]), *curves, np.array([7.0])) == approx(expected)


def test_a_companys_target_is_met_together_and_a_typed_one_alone():
    weekly_company([20, 20, 20, 3, 1, 0.5])
    fill, together, money = planned()
    assert together == approx(0.95, abs=0.003) and fill[0] > 0.98 > 0.92 > fill[-1]
    ItemLocation.objects.update(service_target="0.95")
    each, _, money_alone = planned()
    assert each == approx(0.95, abs=0.005) and money < 0.92 * money_alone


def test_a_service_group_goes_by_price_down_to_its_floor():
    weekly_company([3, 3, 3], costs=(1, 50))
    _, _, without_prices = planned()
    members = "sku,location,service_group\n" + "".join(f"I{number},MAIN,G\n" for number in range(6))
    make.load(service_groups="code,target,floor\nG,0.95,0.8", item_locations=members)
    fill, together, money = planned()
    assert together == approx(0.95, abs=0.003) and money < 0.8 * without_prices and (fill[::2] > 0.99).all()
    make.load(service_groups="code,target,floor\nG,0.95,0.93")
    assert planned()[0][1::2] == approx(0.93, abs=0.003)
    make.load(service_groups="code,target,measure\nG,0.95,value")
    assert planned()[0] == approx(0.95, abs=0.02)


def test_in_lines_the_items_that_sell_in_ones_come_first():
    weekly_company([3, 3])
    ItemLocation.objects.update(service_group=ServiceGroup.objects.create(code="G", target="0.95", measure="lines"))
    Demand.objects.filter(item_location__item__sku="I1").update(lines=30)
    fill = planned()[0]
    assert fill[1] > 0.95 > 0.85 > fill[0]


def test_the_curve_applies_as_a_service_group(api):
    today = timezone.localdate()
    weekly_company([3, 3, 3], costs=(1, 50), before=today)
    _, _, before = planned(today)
    asked = {"measure": "units", "floor": 0.8}
    curve = api("viewer").get("/api/v1/analysis/exchange/", asked | {"target": 0.95}).json()
    assert curve["now"]["safety_stock"] == approx(before) and curve["chosen"]["safety_stock"] < 0.8 * before
    assert api("manager").post("/api/v1/analysis/apply/", asked | {"service_target": 0.7}).status_code == 400
    api("manager").post("/api/v1/analysis/apply/", asked | {"service_target": 0.95})
    assert planned(today)[2] == approx(curve["chosen"]["safety_stock"])


@pytest.mark.parametrize("growth", [1.0, 1.04])
def test_only_a_forecast_that_kept_falling_short_is_corrected(growth, api):
    random, today = np.random.default_rng(9), timezone.localdate()
    for number in range(30):
        make.terms(f"I{number}", unit_cost=1, lead_time_days=14)
        mean = 40 * growth ** np.maximum(np.arange(-50, 30), 0)
        where = make.item_location(f"I{number}", order_cost=0, review_days=7)
        sell(where, random.poisson(mean * random.gamma(8, 1 / 8, 80)), today, every=7)
    _, expected, _ = planned(today)
    working = json.dumps(api("viewer").get(f"/api/v1/settings/{where.pk}/").json()["working"])
    if growth > 1:
        assert expected > 0.965 and "recent history" in working
    else:
        assert expected == approx(0.95, abs=0.008)


def test_later_demand_changes_no_earlier_weekly_decision():
    weekly_company([2] * 21, weeks=45)
    before = Replayer(load_catalogue(), DAY, 3, "week").decisions([{}])
    Demand.objects.filter(date__gte=DAY - timedelta(28)).update(quantity=900)
    after = Replayer(load_catalogue(), DAY, 3, "week").decisions([{}])
    assert (after[..., :-3] == before[..., :-3]).all() and (after[..., -3] != before[..., -3]).all()


def test_the_replay_decides_as_the_plan_does():
    weekly_company([2] * 21, weeks=45)
    run_plan(as_of=DAY - timedelta(7))
    levels = Replayer(load_catalogue(), DAY, 1, "week").decisions([{}])[0, 1, :, -1]
    assert levels.tolist() == list(Policy.objects.order_by("pk").values_list("order_level", flat=True))


@pytest.mark.parametrize("step", ["day", "week"])
def test_a_month_end_rush_is_served(step):
    days = [DAY - timedelta(back) for back in range(500, 0, -1)]
    make.terms(unit_cost=2, lead_time_days=7)
    where = make.item_location(order_cost=0, review_days=7)
    sell(where, np.random.default_rng(3).poisson([30 if 20 < day.day < 26 else 3 for day in days]))
    printed = json.loads(make.command("replay", "--as-of", DAY, "--months", 5, "--step", step))
    assert 0.93 < printed["fill_rate"] < 0.995 and printed["months_of_stock"] < 0.25
    assert printed["line_fill_rate"] < printed["fill_rate"]


def test_the_report_sets_the_plain_rule_and_real_stock_beside_it():
    weekly_company([5, 5], costs=(3,))
    counted = datetime(2025, 1, 1, tzinfo=UTC)
    ledger_post([LedgerEntry(item_location=ItemLocation.objects.first(), kind="count", quantity=500, at=counted)])
    report = replay_report(DAY, 6, False, {}, step="week")
    assert report["plain_rule"]["fill_rate"] == approx(report["groups"][0]["now"]["fill_rate"], abs=0.002)
    assert (report["really_held"]["item_locations"], report["really_held"]["stock_value"]) == (1, 1500)


def test_months_are_not_replayed_by_day():
    make.history(make.item_location(), [10] * 24, date(2026, 6, 1))
    with pytest.raises(Exception, match="no demand by day"):
        make.command("replay", "--as-of", DAY, "--step", "day")


def test_deliveries_come_as_late_as_the_vendors_have():
    seen = np.array([0, 0, 0, 4, 20])
    (drawn,) = delays(
        Lateness.of(on_time_share=[0.6], mean_lateness=12, mean_delay=seen.mean(), delay_sigma=seen.std()), 20_000, 1
    )
    assert ((drawn == 0).mean(), drawn.mean(), drawn.std()) == approx((0.6, seen.mean(), seen.std()), rel=0.04)


def test_the_plain_rule_smooths_at_a_tenth():
    forecast, error = smoothed(np.array([[np.nan, 8, 12, 9, 11, 20, 7, 0]]))
    assert forecast[0, 5:] == approx([10, 11, 10.6]) and error[0, 6:] == approx([100, 58])
