from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from common.methods.errors import Refused
from inventory.models import CustomerOrderLine, Order, PriceBreak, Stock
from replenishment.models import Policy, Proposal
from replenishment.services.approval import proposals_approve
from replenishment.services.proposals import proposal_add, proposal_edit, proposals_reject
from tests import make
from tests.replenishment.conftest import pending, run_plan, short, versions

pytestmark = pytest.mark.django_db


def test_plan_three_times_approve_and_plan_again(line):
    run_plan()
    run_plan()
    assert versions() == {line.pk: 1}

    proposals_approve(user=make.user("buyer"), versions=versions())
    run_plan()

    assert (Order.objects.count(), pending()) == (1, [])


def test_steady_demand_gives_lead_time_demand_and_the_economic_lot():
    today = date(2026, 1, 1)
    make.terms(unit_cost=50, lead_time_days=30)
    make.history(make.item_location(order_cost=10, holding_rate=Decimal("0.24")), [10] * 24, today)
    run_plan(as_of=today)

    policy = Policy.objects.get()
    assert float(policy.order_quantity) == pytest.approx(14.14, abs=0.6)
    assert 10 <= policy.order_point <= 15
    assert Proposal.objects.get().quantity == policy.order_level


@pytest.mark.parametrize(("on_hand", "expected"), [(9, []), (8, [7]), (2, [13])])
def test_it_orders_up_to_the_level_at_or_below_the_point(on_hand, expected):
    make.item_location(on_hand=on_hand, order_point=8, order_level=15)
    run_plan()
    assert [line.quantity for line in pending()] == expected


def test_held_and_backordered_stock_are_not_counted():
    where = make.item_location(on_hand=20, order_point=8, order_level=15)
    Stock.objects.update(held=9)
    for number, days in enumerate([-1, 5]):
        CustomerOrderLine.objects.create(
            order=str(number), item_location=where, quantity=4, due_on=timezone.localdate() + timedelta(days)
        )
    run_plan()
    assert Proposal.objects.get().quantity == 15 - (20 - 9 - 4)


def test_a_fractional_multiple_is_exact_and_each_limit_is_in_the_working():
    short("A", "2.1", multiple=Decimal("0.3"))
    short("B", 7, min_quantity=10, multiple=6)
    run_plan()
    first, second = pending()
    assert (first.quantity, second.quantity) == (Decimal("2.1"), 12)
    assert [step[:2] for step in second.working[-3:]] == [
        ["Need", "7"],
        ["Multiple of 6", "6"],
        ["Minimum of 10", "12"],
    ]


def test_a_changed_need_keeps_its_id_with_a_new_version_and_a_met_need_goes(line):
    make.item_location(order_level=14)
    run_plan()
    assert versions() == {line.pk: 2}
    make.item_location(on_hand=14)
    run_plan()
    assert not Proposal.objects.exists()


def test_an_edited_line_survives_and_is_not_proposed_twice(line):
    make.item_location(order_point=9)
    proposal_edit(user=make.user("buyer"), proposal_id=line.pk, version=1, quantity=Decimal(2))
    run_plan()
    assert [(p.pk, p.version, p.quantity) for p in pending()] == [(line.pk, 2, 2)]


def test_a_rejected_line_stays_away_until_its_date(line):
    until = timezone.localdate() + timedelta(10)
    proposals_reject(user=make.user("buyer"), versions=versions(), reason="Redesign", until=until)
    run_plan(as_of=until - timedelta(1))
    assert pending() == []
    run_plan(as_of=until)
    assert len(pending()) == 1


def test_a_line_added_by_hand_counts_toward_the_need():
    added = proposal_add(user=make.user("buyer"), item_location=short(), quantity=Decimal(4))
    run_plan()
    assert pending() == [added]
    assert (added.vendor.code, added.value) == ("V", 40)


def test_without_vendor_or_price_the_line_is_flagged_until_it_has_both():
    short(vendor=None)
    run_plan()
    buyer, (line,) = make.user("buyer"), pending()
    assert line.flags == ["no vendor", "no price"]
    with pytest.raises(Refused, match="no vendor and no price"):
        proposals_approve(user=buyer, versions=versions())

    proposal_edit(user=buyer, proposal_id=line.pk, version=1, vendor=make.terms("OTHER").vendor, unit_cost=Decimal(3))

    assert proposals_approve(user=buyer, versions=versions()).approved[0].value == 30


def test_a_buyer_cannot_type_over_a_price_from_master_data(line):
    with pytest.raises(Refused, match="master data"):
        proposal_edit(user=make.user("buyer"), proposal_id=line.pk, version=1, unit_cost=Decimal("0.01"))


def test_an_edit_takes_the_price_break_that_it_reaches(line):
    PriceBreak.objects.create(vendor=line.vendor, item=line.item_location.item, from_quantity=50, unit_cost=8)
    assert proposal_edit(user=make.user("buyer"), proposal_id=line.pk, version=1, quantity=Decimal(50)).value == 400


def test_one_impossible_item_is_reported_and_the_rest_are_proposed():
    short("HUGE", 10**11, unit_cost=10**11)
    short("FINE")
    run = run_plan()
    assert [str(line.item_location) for line in pending()] == ["FINE at MAIN"]
    assert "HUGE at MAIN" in run.warnings[0]


def test_a_failed_run_leaves_the_last_good_plan(line, monkeypatch):
    make.item_location(order_level=99)
    monkeypatch.setattr("fillrate.services.results.Results.publish_decisions", lambda *_, **__: 1 / 0)
    with pytest.raises(Refused, match="changed nothing"):
        run_plan()
    assert (Policy.objects.get().order_level, Proposal.objects.get().quantity) == (10, 10)
