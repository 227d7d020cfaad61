"""Sales by day and week, stock-outs and promotions, from the tables to the plan."""

from datetime import UTC, date, datetime, timedelta

import numpy as np
import pytest
from django.utils import timezone
from pytest import approx

from forecasting.models import Forecast, Promotion, Stockout
from forecasting.planning.forecasts import forecasts_compute
from forecasting.selectors.forecasts import forecasts_load
from inventory.models import Demand, LedgerEntry
from inventory.selectors.catalogue import load_catalogue
from inventory.services.ledger import ledger_post
from replenishment.models import Policy
from tests import make
from tests.replenishment.conftest import pending, run_plan

pytestmark = pytest.mark.django_db
#: A Wednesday.
DAY = date(2026, 6, 17)


def place(sku="A", lead=14, **settings):
    make.terms(sku, unit_cost=10, lead_time_days=lead)
    return make.item_location(sku, **{"order_cost": 0} | settings)


def sell(where, quantities, before=DAY, every=1):
    days = [before - timedelta(every * back) for back in range(len(quantities), 0, -1)]
    Demand.objects.bulk_create(
        Demand(item_location=where, date=day, quantity=int(q)) for day, q in zip(days, quantities, strict=True) if q
    )


def days_before(count):
    return [DAY - timedelta(back) for back in range(count, 0, -1)]


def coming(days, start=DAY):
    """The first row's published forecast."""
    catalogue = load_catalogue()
    return forecasts_load(catalogue, DAY, 18).demand_over(start, np.full(len(catalogue), float(days)))[0]


def test_a_launch_of_three_weeks_is_forecast_and_bought():
    sell(place(), [8] * 15)
    run_plan(as_of=DAY)
    assert coming(30) == approx(240) and pending()[0].quantity >= 15 * 8


def test_a_first_sale_yesterday_is_not_a_daily_rate():
    sell(place(), [50])
    run_plan(as_of=DAY)
    assert coming(28) == approx(50)


@pytest.mark.parametrize("earlier", ["months", "days"])
@pytest.mark.parametrize(("june", "surged"), [([12] * 16, True), ([4] * 14 + [132, 4], False)])
def test_a_surge_raises_the_buy_and_one_big_day_does_not(earlier, june, surged):
    where = place()
    if earlier == "months":
        make.history(where, [118, 122, 120] * 8, DAY)
    else:
        sell(where, np.random.default_rng(1).poisson(4, 400), DAY.replace(day=1))
    sell(where, june)
    run_plan(as_of=DAY)
    assert Forecast.objects.get().flag == "surge" * surged
    assert float(pending()[0].quantity) == approx(15 * (12 if surged else 4) * 1.2, rel=0.25)


def test_weekdays_and_a_rush_in_the_last_days_of_the_month():
    mean = [(day.weekday() < 5) * (60 if (day + timedelta(3)).month != day.month else 10) for day in days_before(700)]
    sell(place(), np.random.default_rng(2).poisson(mean))
    run_plan(as_of=DAY)
    weekday, weekend, rush = (coming(2, date(2026, 6, day)) for day in (17, 20, 29))
    assert (weekday, rush) == approx((20, 120), rel=0.15) and weekend < 1


def test_iso_weeks_are_weeks_and_one_that_has_not_ended_is_left_out():
    place()
    make.load(
        demand="sku,location,date,quantity\n"
        + "".join(f"A,MAIN,2026-W{n:02},{70 if n < 25 else 9}\n" for n in range(5, 26))
    )
    assert Demand.objects.latest("date").date == date(2026, 6, 15)
    run_plan(as_of=DAY)
    assert coming(3) == approx(30)


def test_months_that_are_dated_by_a_day_stay_months():
    where = place()
    Demand.objects.bulk_create(
        Demand(item_location=where, date=date(2025 + n // 12, n % 12 + 1, 15), quantity=90) for n in range(17)
    )
    run_plan(as_of=DAY)
    assert Forecast.objects.get().method == "combination" and Forecast.objects.get().next_month == approx(90)


@pytest.mark.parametrize(("days", "july"), [(70, 930), (400, 310)])
def test_a_short_history_takes_the_season_of_like_items_unless_it_shows_none(days, july):
    summer = np.array([30 if day.month in (7, 8) else 10 for day in days_before(1000)])
    sell(place("NEW"), [10] * days)
    for number in range(3):
        sell(place(f"OLD{number}"), np.random.default_rng(number).poisson(summer))
    run_plan(as_of=DAY)
    assert coming(31, date(2026, 7, 1)) == approx(july, rel=0.15)


def test_a_row_is_forecast_alike_alone_and_with_the_company():
    random = np.random.default_rng(5)
    places = [place(f"I{number}") for number in range(25)]
    for where in places:
        sell(where, random.poisson(random.gamma(2, 20, 40)), every=7)
    whole = forecasts_compute(load_catalogue(), DAY, 6).forecasts
    alone = forecasts_compute(load_catalogue([places[7].item_id]), DAY, 6).forecasts
    assert alone.monthly[0] == approx(whole.monthly[7]) and alone.cumulative_sigma[0] == approx(
        whole.cumulative_sigma[7]
    )


@pytest.mark.parametrize("source", ["table", "ledger"])
def test_days_out_of_stock_are_not_days_without_demand(source):
    where = place()
    sell(where, [10] * 200 + [0] * 30 + [10] * 3)
    if source == "table":
        make.load(stockouts=f"sku,location,from,to\nA,MAIN,{DAY - timedelta(33)},{DAY - timedelta(4)}")
    else:
        noon = datetime(2026, 6, 17, 12, tzinfo=UTC)
        for back, quantity in [(99, 5), (34, -5), (3, 5)]:
            ledger_post([LedgerEntry(item_location=where, kind="count", quantity=quantity, at=noon - timedelta(back))])
    run_plan(as_of=DAY)
    assert coming(30) == approx(300, rel=0.02)


def test_a_steady_seller_that_stops_with_no_stock_is_asked_about(web):
    empty, stocked = place("EMPTY"), place("STOCKED", on_hand=5)
    for where in (empty, stocked):
        make.history(where, [58, 62] * 9 + [0] * 5, timezone.localdate())
    run_plan()
    assert list(Forecast.objects.filter(flag="stockout")) == [empty.forecast]
    assert "Was it out of stock?" in web("buyer").get("/forecasts/exceptions/").text
    web("buyer").post(f"/forecasts/{empty.pk}/stockout/")
    answered = Forecast.objects.get(pk=empty.pk)
    assert (answered.next_month, answered.flag) == (approx(60, rel=0.05), "")
    assert Stockout.objects.get().item_location == empty


@pytest.mark.parametrize("insurance", ["no", "yes"])
def test_what_never_sold_is_stocked_only_as_insurance(insurance):
    make.history(place(), [0] * 20, DAY)
    make.load(item_locations=f"sku,location,insurance\nA,MAIN,{insurance}")
    run_plan(as_of=DAY)
    assert [line.quantity for line in pending()] == [1] * (insurance == "yes")


def promote(sku, start, days=7, **values):
    Promotion.objects.create(item=make.item(sku), first_day=start, last_day=start + timedelta(days - 1), **values)


def test_promotions_stay_out_of_the_base_and_lend_their_lift():
    first, other = place("NEVER-PROMOTED"), place("B")
    sell(first, [70] * 60, every=7)
    sell(other, [420 if back % 6 == 1 else 140 for back in range(60, 0, -1)], every=7)
    for back in range(1, 60, 6):
        promote("B", DAY - timedelta(7 * back))
    promote("NEVER-PROMOTED", DAY + timedelta(7))
    run_plan(as_of=DAY)
    assert (coming(7), coming(7, DAY + timedelta(7))) == approx((70, 210), rel=0.03)
    assert Policy.objects.get(pk=other.pk).cover_forecast == approx(15 * 20, rel=0.03)
    assert Policy.objects.get(pk=first.pk).order_level > 70 + 210


def test_a_deeper_price_cut_lifts_more():
    where, prices = place(), {back: 10 - back % 5 for back in range(2, 80, 3)}
    make.item("A", unit_price=12)
    sell(where, [100 * (12 / prices.get(back, 12)) ** 2 for back in range(80, 0, -1)], every=7)
    for back, price in [*prices.items(), (0, 6), (-1, 10)]:
        promote("A", DAY - timedelta(7 * back), price=price)
    run_plan(as_of=DAY)
    assert (coming(7), coming(7, DAY + timedelta(7))) == approx((400, 144), rel=0.05)


def test_promotions_are_learnt_from_months_too():
    make.history(place(), [200 if n in (9, 14, 22) else 100 for n in range(24)], DAY)
    for start, days in [(date(2025, 3, 1), 31), (date(2025, 8, 1), 31), (date(2026, 4, 1), 30), (date(2026, 7, 1), 31)]:
        promote("A", start, days)
    run_plan(as_of=DAY)
    assert forecasts_load(load_catalogue(), DAY, 3).monthly[0] == approx([100, 200, 100], rel=0.05)


def test_a_buyer_enters_a_promotion_and_sees_what_it_did(web, api):
    today = timezone.localdate()
    sell(place(), [10] * 100 + [25] * 14 + [10] * 28, today)
    run_plan()
    asked = {"sku": "a", "first_day": today - timedelta(42), "last_day": today - timedelta(29), "name": "<b>Fair"}
    web("buyer").post("/promotions/add/", asked)
    page = web("viewer").get("/promotions/").text
    assert "&lt;b&gt;Fair" in page and "2.50" in page
    url = f"/api/v1/promotions/{Promotion.objects.get().pk}/"
    assert api("viewer").get(f"{url}effect/").json()["extra"] == approx(14 * 15)
    assert api("buyer").post("/api/v1/promotions/", asked).status_code == 409
    assert api("buyer").post("/api/v1/promotions/", asked | {"first_day": today}).status_code == 400
    assert api("buyer").delete(url).status_code == 204 and not Promotion.objects.exists()
    assert api("buyer").post("/api/v1/promotions/", asked).status_code == 201


def test_the_promotions_table_goes_in_and_out():
    place()
    for _ in range(2):
        make.load(promotions="sku,from,to\nA,2026-01-05,2026-01-11")
    make.load(promotions="sku,from,to,location,name,price\nA,2026-02-02,2026-02-08,MAIN,Flyer,4.5")
    assert [(row["from"], row["location"], row["price"]) for row in make.export("promotions")] == [
        ("2026-01-05", "", ""),
        ("2026-02-02", "MAIN", "4.5"),
    ]


def test_a_keying_error_and_its_credit_leave_the_forecast_alone():
    sell(place(), [10] * 200 + [510, 10, -490, 10, 10, 10])
    run_plan(as_of=DAY)
    assert coming(30) == approx(300, rel=0.05)


def test_a_slump_is_followed_and_is_an_exception():
    sell(place(order_cost=50), np.random.default_rng(3).poisson([30] * 500 + [5] * 35))
    run_plan(as_of=DAY)
    assert (coming(30), coming(30, DAY + timedelta(200))) == approx((150, 150), rel=0.15)
    assert Forecast.objects.get().flag == "slump"
    # The lot at 5 a day is sqrt(2 × 1825 × 50 / 2.4) = 276, and 15 days' demand is 75.
    assert float(pending()[0].quantity) == approx(276 + 75, rel=0.15)


def test_a_quiet_fortnight_is_no_slump_and_silence_with_stock_is_told():
    sell(place("QUIET"), [30] * 300 + [5] * 14)
    sell(place("SILENT", on_hand=9), [30] * 300 + [0] * 28)
    run_plan(as_of=DAY)
    assert list(Forecast.objects.order_by("pk").values_list("flag", flat=True)) == ["", "stopped"]
    assert coming(30) > 450


# Six of eight run at 0.75 and 2.25 of their mean, so together July is (6 × 2.25 + 2) / (6 × 0.75 + 2) of June.
@pytest.mark.parametrize(("seasonal", "july"), [(2, 310), (6, 310 * 15.5 / 6.5)])
def test_a_launch_borrows_only_a_season_that_most_items_share_and_says_so(seasonal, july, web):
    sell(new := place("NEW"), [10] * 30)
    for number in range(8):
        peak = 900 if number < seasonal else 300
        make.history(place(f"OLD{number}"), [peak if (n + 5) % 12 in (6, 7) else 300 + n % 3 for n in range(36)], DAY)
    run_plan(as_of=DAY)
    assert coming(31, date(2026, 7, 1)) == approx(july, rel=0.05)
    assert ("most like items share" in web("buyer").get(f"/forecasts/{new.pk}/").text) == (seasonal == 6)


@pytest.mark.parametrize("so_far", [0, 190])
@pytest.mark.parametrize("start", [date(2026, 5, 20), date(2026, 3, 20)])
def test_days_that_take_over_from_months_within_a_month_lower_nothing(start, so_far):
    make.history(where := place(), [300] * 24, start)
    sell(where, [so_far], start.replace(day=2))
    sell(where, [10] * (DAY - start).days)
    run_plan(as_of=DAY)
    assert coming(30) == approx(300, rel=0.04)


def test_a_running_promotion_is_forecast_from_its_own_sales():
    first, other = place("A"), place("B")
    sell(first, [10] * 200 + [50] * 7)
    promote("A", DAY - timedelta(7), 21)
    sell(other, [91 if back % 4 == 1 else 70 for back in range(60, 0, -1)], every=7)
    for back in range(1, 60, 4):
        promote("B", DAY - timedelta(7 * back))
    run_plan(as_of=DAY)
    assert (coming(14), coming(14, DAY + timedelta(14))) == approx((700, 140), rel=0.15)


def test_a_launch_buys_no_lot_beyond_a_month():
    sell(place(order_cost=50), [40])
    run_plan(as_of=DAY)
    assert float(Policy.objects.get().order_quantity) == approx(40 * 30 / 28)


def test_stock_runs_out_on_the_day_that_a_promotion_takes_it():
    sell(place(on_hand=195), [30 if back in range(50, 64) else 10 for back in range(203, 0, -1)])
    promote("A", DAY - timedelta(63), 14)
    promote("A", DAY + timedelta(15), 14)
    run_plan(as_of=DAY)
    # Fifteen days take 150, and two promoted ones 60.
    assert make.export("outlook")[0]["runs_out_on"] == str(DAY + timedelta(16))


def poisson_days(*stretches):
    """Each stretch is a mean and a number of days."""
    chance = np.random.default_rng(5)
    return [int(n) for mean, days in stretches for n in chance.poisson(mean, days)]


@pytest.mark.parametrize("weeks", [4, 7, 15, 40])
@pytest.mark.parametrize(("old", "new"), [(10, 30), (10, 18), (20, 10)])
def test_a_new_level_is_followed_for_as_long_as_it_lasts(old, new, weeks):
    sell(place(), poisson_days((old, 300), (new, 7 * weeks)))
    for number in range(3):
        sell(place(f"STEADY{number}"), poisson_days((old, 300 + 7 * weeks)))
    run_plan(as_of=DAY)
    assert coming(30) == approx(30 * new, rel=0.12)


@pytest.mark.parametrize(
    ("sold", "most"),
    [([10] * 200 + [380] + [10] * 180 + [400] + [10] * 5, 320), ([1, 0, 0] * 5 + [201, 0, 1, 0, 0, 0], 20)],
)
def test_rare_big_days_raise_no_forecast(sold, most):
    sell(place(), sold)
    run_plan(as_of=DAY)
    assert coming(30) < most
