from decimal import Decimal

import numpy as np
import pytest
from django.utils import timezone
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from inventory.models import Stock
from inventory.services.receiving import order_receive
from replenishment.methods.fair_share import even_out, fair_share
from replenishment.methods.rebalance import great_circle_km, rebalance
from replenishment.models import Policy
from replenishment.services.approval import proposals_approve
from tests import make
from tests.replenishment.conftest import pending, run_plan, short, versions

RATES = np.array([40.0, 30, 20, 10])
SAFETY = np.array([32.0, 25, 17, 10])
amounts = st.lists(st.integers(0, 300), min_size=4, max_size=4).map(lambda values: np.array(values, float))


def lines():
    return sorted((p.kind, p.item_location.location.code, p.supplier.code, p.quantity) for p in pending())


def test_allocation_of_a_receipt():
    spare = np.array([50.0, 35, 15, 20]) - SAFETY
    assert even_out(50, spare, RATES) == pytest.approx([15.78, 15.33, 18.89, 0], abs=0.01)
    assert fair_share(50, spare, RATES).tolist() == [16, 15, 19, 0]
    assert (fair_share(50, spare, RATES, pack=5) * 5).tolist() == [15, 15, 20, 0]


def test_sharing_one_location_into_the_others():
    assert fair_share(25, np.array([80.0, 65, 40]) - SAFETY[:3], RATES[:3]).tolist() == [13, 5, 7]


@seed(1)
@settings(deadline=None)
@given(st.integers(0, 2000), amounts, amounts, amounts, st.sampled_from([1, 6, 0.5]))
def test_fair_share_conserves_whole_packs_within_each_cap(quantity, stock, rates, most, pack):
    assert fair_share(quantity, stock - 100, rates, pack).sum() == quantity // pack
    capped = fair_share(quantity, stock - 100, rates, pack, most)
    assert capped.sum() == min(quantity // pack, (most // pack).sum())
    assert ((capped >= 0) & (capped * pack <= most)).all()


@seed(2)
@settings(deadline=None)
@given(amounts, amounts, st.sampled_from([1, 6]))
def test_rebalancing_moves_all_it_can_and_no_more(need, spare, pack):
    moves = rebalance(dict(enumerate(need)), dict(enumerate(spare, 4)), lambda a, b: abs(a - b), pack)
    sent = np.bincount([m.sender for m in moves] or [0], [m.packs * pack for m in moves] or [0], 8)[4:]
    assert (sent <= spare).all()
    assert sent.sum() == pack * min((spare // pack).sum(), np.ceil(need / pack).sum())


def test_a_quarter_of_the_equator():
    assert great_circle_km((0, 0), (0, 90)) == pytest.approx(np.pi * 6371 / 2)


def test_the_nearest_excess_replaces_the_buy_and_is_not_sent_back(db):
    for code, longitude in [("MAIN", 0), ("FAR", 20), ("NEAR", 1)]:
        make.location(code, latitude=0, longitude=longitude)
    short(pack_size=4)
    for code in ("FAR", "NEAR"):
        make.item_location(at=code, on_hand=100, order_point=5, order_level=20)
    run_plan()
    assert lines() == [("transfer", "MAIN", "NEAR", 12)]

    buyer = make.user("buyer")
    order_receive(user=buyer, order=proposals_approve(user=buyer, versions=versions()).orders[0])
    make.item_location(on_hand=500)
    make.item_location(at="NEAR", order_point=90, order_level=100)
    run_plan()
    assert lines() == [("transfer", "NEAR", "FAR", 12)]


def test_a_sender_keeps_its_level_and_its_held_stock_and_the_rest_is_bought(db):
    make.terms(unit_cost=1)
    make.item_location(order_point=40, order_level=50)
    make.item_location(at="DC", on_hand=35, order_point=5, order_level=20)
    Stock.objects.update(held=5)
    run_plan()
    assert lines() == [("buy", "MAIN", "V", 40), ("transfer", "MAIN", "DC", 10)]

    make.location("DC", shares_stock=False)
    run_plan()
    assert lines() == [("buy", "MAIN", "V", 50)]


def test_a_supplier_plans_for_its_branches_once(db):
    make.terms(unit_cost=1, lead_time_days=30)
    make.location("SHOP", supplied_by=make.location("DC"), transfer_days=2)
    today = timezone.localdate()
    make.history(make.item_location(at="SHOP", order_point=10, order_level=50), [100] * 24, today)
    make.history(make.item_location(at="DC", on_hand=120, order_point=100, order_level=200), [40] * 24, today)
    run_plan()

    assert Policy.objects.get(item_location__location__code="DC").monthly_forecast == pytest.approx(140, rel=0.08)
    before = lines()
    assert before == [("buy", "DC", "V", 200 - (120 - 50)), ("transfer", "SHOP", "DC", 50)]

    proposals_approve(user=make.user("buyer"), versions=versions([p for p in pending() if p.source]))
    run_plan()
    assert lines() == before[:1]


def test_a_shortage_is_rationed_in_whole_packs_that_sum_to_what_is_there(db):
    make.terms(unit_cost=1, pack_size=Decimal(5))
    dc = make.item_location(at="DC", on_hand=43).location
    for code, monthly in [("BIG", 300), ("SMALL", 100)]:
        make.location(code, supplied_by=dc)
        where = make.item_location(at=code, safety_stock=0, order_point=50, order_level=100)
        make.history(where, [monthly] * 24, timezone.localdate())
    run_plan()
    assert [line for line in lines() if line[0] == "transfer"] == [
        ("transfer", "BIG", "DC", 30),
        ("transfer", "SMALL", "DC", 10),
    ]
