from decimal import Decimal

import numpy as np
import pytest
from django.utils import timezone

from inventory.methods import cycle_counts as select
from inventory.models import CountPlan, CycleCount, LedgerEntry, Stock
from inventory.services.ledger import ledger_post
from tests import make


def test_abc_needs_168_counts_a_day():
    classes = select.classes_by_rank(np.arange(20_000.0))
    assert np.bincount(classes).tolist() == [4000, 6000, 10_000]
    assert select.counts_per_day(np.array([5.0, 2, 1])[classes]) == 168


def test_pareto_intervals():
    assert select.pareto_intervals(np.array([5000, 50, 10_000_000 - 5050.0]), 100)[:2] == pytest.approx([20, 2000])


def test_a_diminishing_population_counts_each_item_once_a_round():
    counted, random = np.zeros(2000, int), np.random.default_rng(1)
    for _ in range(20):
        counted[select.random_selection(counted, 100, random, diminishing=True)] += 1
    assert (counted == 1).all()


@pytest.mark.parametrize("method", CountPlan.Method.values)
def test_todays_list(api, method):
    for number in range(6):
        make.item(f"I{number}", unit_cost=10**number)
        make.history(make.item_location(f"I{number}"), [5] * 6, timezone.localdate())
    CountPlan.objects.create(location=make.location(), method=method, per_day=2)
    client = api("inspector")

    listed = [count["sku"] for count in client.post("/api/v1/counts/list/", {"location": "MAIN"}).json()]

    assert len(set(listed)) == (1 if method == "abc" else 2)
    assert method in ("random", "diminishing") or listed[0] in ("I5", "I4")
    assert client.post("/api/v1/counts/list/", {"location": "MAIN"}).status_code == 409


@pytest.fixture
def url(api):
    make.item(unit_cost=10)
    make.item_location(on_hand=777)
    (count,) = api("inspector").post("/api/v1/counts/list/", {"location": "MAIN", "code": "A"}).json()
    return f"/api/v1/counts/{count['id']}/"


def move(quantity, kind="shipment"):
    ledger_post([LedgerEntry(item_location=make.item_location(), kind=kind, quantity=Decimal(quantity))])


def test_entry_is_blind_and_a_small_difference_is_posted_once(api, web, url):
    assert ">777<" not in web("inspector").get("/counts/").text
    assert api("inspector").get(url).json()["recorded"] is None
    assert [api("inspector").post(url + "enter/", {"quantity": 775}).status_code for _ in "12"] == [200, 409]
    assert Stock.objects.get().on_hand == 775
    assert api("viewer").get("/api/v1/counts/accuracy/").json()[0]["share"] == 0


def test_a_large_difference_waits_and_is_right_although_stock_moved_before_entry_and_approval(api, url):
    counted_at = timezone.now()
    move(-100)
    assert (
        api("manager").post(url + "enter/", {"quantity": 700, "counted_at": counted_at}).json()["status"] == "pending"
    )
    move(-50)

    assert api("manager").post(url + "decide/", {"approve": True}).status_code == 403
    api("admin").post(url + "decide/", {"approve": True})

    assert Stock.objects.get().on_hand == 700 - 100 - 50


def test_a_later_count_replaces_a_waiting_one(api, url):
    api("inspector").post(url + "enter/", {"quantity": 700})
    move(-77, "count")
    assert api("manager").post(url + "decide/", {"approve": True}).json()["status"] == "discarded"
    assert Stock.objects.get().on_hand == 700


def test_a_recount_lists_the_item_again(api, url):
    api("inspector").post(url + "enter/", {"quantity": 1})
    api("manager").post(url + "decide/", {"approve": False})
    assert list(CycleCount.objects.values_list("status", flat=True)) == ["listed", "discarded"]
