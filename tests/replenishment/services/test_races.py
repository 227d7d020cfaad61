from functools import partial

import pytest
from django.db.models import Count, Sum

from common.methods.errors import Conflict
from common.models import AuditEntry
from inventory.models import LedgerEntry, Order, OrderLine, Stock
from inventory.services.receiving import order_receive
from replenishment.models import Proposal
from replenishment.services.approval import proposals_approve
from tests import make
from tests.replenishment.conftest import pending, run_plan, short, versions
from tests.threads import race

pytestmark = pytest.mark.django_db(transaction=True)


def test_two_people_approve_one_line_at_the_same_moment(line):
    people = [make.user("buyer", name) for name in ("first-buyer", "second-buyer")]

    results = race(*(partial(proposals_approve, user=user, versions=versions()) for user in people))

    (refusal,) = [result for result in results if isinstance(result, Conflict)]
    assert f"already approved by {Proposal.objects.get().decided_by}" in str(refusal)
    assert Order.objects.count() == AuditEntry.objects.filter(action="proposal.approve").count() == 1


def test_parallel_requests_do_not_get_round_a_limit():
    for sku in "ABCD":
        short(sku)
    run_plan()
    buyer = make.user("buyer", limit=150)

    race(*(partial(proposals_approve, user=buyer, versions=versions([line])) for line in pending()))

    assert OrderLine.objects.count() == 1


@pytest.mark.long
def test_two_hundred_approvals_and_receipts_racing_plans_leave_orders_and_ledger_consistent():
    for number in range(200):
        short(f"I{number}")
    run_plan()
    lines, buyer = pending(), make.user("buyer")

    def approve_and_receive(share):
        for at, line in enumerate(share):
            (order,) = proposals_approve(user=buyer, versions=versions([line])).orders
            if at % 2:
                order_receive(user=buyer, order=order)

    results = race(
        *(partial(approve_and_receive, lines[at::4]) for at in range(4)), *[lambda: [run_plan() for _ in "123"]] * 2
    )

    assert not any(isinstance(result, Exception) for result in results)
    assert pending() == []
    assert set(
        OrderLine.objects.order_by().values("item_location").annotate(n=Count("id")).values_list("n", flat=True)
    ) == {1}
    assert OrderLine.objects.count() == 200
    totals = [
        Stock.objects.aggregate(total=Sum("on_hand")),
        LedgerEntry.objects.aggregate(total=Sum("quantity")),
        OrderLine.objects.aggregate(total=Sum("received_quantity")),
    ]
    assert totals == [{"total": 1000}] * 3
