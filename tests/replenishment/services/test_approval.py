from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from common.models import AuditEntry
from inventory.models import Item, ItemLocation, Order, OrderLine
from replenishment.models import Proposal
from replenishment.navigation import todos
from replenishment.selectors.warnings import without_warnings
from replenishment.services.proposals import proposal_add
from tests import make
from tests.replenishment.conftest import body, pending, run_plan, short

pytestmark = pytest.mark.django_db
APPROVE = "/api/v1/proposals/approve/"


def test_lines_become_one_order_per_vendor_and_location(api):
    for sku, at, vendor in [("A", "X", "V"), ("B", "X", "V"), ("A", "Y", "V"), ("C", "X", "W")]:
        short(sku, at=at, vendor=vendor)
    run_plan()
    client = api("buyer")

    assert client.post(APPROVE, body()).status_code == 200

    orders = client.get("/api/v1/orders/").json()["results"]
    found = sorted((o["vendor"], [(line["sku"], line["location"]) for line in o["lines"]]) for o in orders)
    assert found == [("V", [("A", "X"), ("B", "X")]), ("V", [("A", "Y")]), ("W", [("C", "X")])]
    assert OrderLine.objects.first().due_on == timezone.localdate() + timedelta(10)
    assert AuditEntry.objects.filter(action="proposal.approve").count() == 4


def test_above_the_limit_the_line_is_escalated_and_only_a_manager_who_covers_it_approves(api, line):
    buyer = api(make.user("buyer", limit=99))
    assert buyer.post(APPROVE, body()).status_code == 202
    run_plan()
    assert [(p.pk, p.status) for p in pending()] == [(line.pk, "escalated")]

    assert buyer.post(APPROVE, body()).status_code == 403
    assert api(make.user("buyer", "unlimited")).post(APPROVE, body()).status_code == 403
    assert api(make.user("manager", "junior", limit=50)).post(APPROVE, body()).status_code == 202
    assert not Order.objects.exists()
    assert api(make.user("manager", limit=100)).post(APPROVE, body()).status_code == 200


def test_no_one_approves_their_own_escalation_even_with_a_raised_limit(api, line):
    manager = make.user("manager", limit=1)
    client = api(manager)
    assert client.post(APPROVE, body()).status_code == 202
    manager.approval_limit = None
    manager.save()
    assert client.post(APPROVE, body()).status_code == 403


def test_the_limit_applies_to_the_edited_value(api):
    short(need=90)
    run_plan()
    client, (line,) = api(make.user("buyer", limit=1000)), pending()

    edited = client.patch(f"/api/v1/proposals/{line.pk}/", {"quantity": 900, "version": 1}).json()

    assert (edited["version"], edited["value"]) == (2, 9000)
    assert client.post(APPROVE, body()).status_code == 202


def test_splitting_does_not_get_round_the_limit_but_another_vendor_or_day_is_apart(api):
    for sku, vendor in ["AV", "BV", "CW", "DV"]:
        short(sku, vendor=vendor)
    run_plan()
    client, lines = api(make.user("buyer", limit=150)), pending()

    assert [client.post(APPROVE, body([line])).status_code for line in lines[:3]] == [200, 202, 200]
    Proposal.objects.filter(status="approved").update(decided_at=timezone.now() - timedelta(1))
    assert client.post(APPROVE, body(lines[3:])).status_code == 200


@pytest.mark.parametrize("role", ["viewer", "scheduler", "inspector"])
def test_other_roles_cannot_decide(api, web, line, role):
    assert api(role).post(APPROVE, body()).status_code == 403
    assert web(role).post("/proposals/approve/", {"line": f"{line.pk}:1"}).status_code == 403


def test_a_buyer_is_kept_to_their_locations(api, line):
    client = api(make.user("buyer", locations=[make.location("OTHER")]))
    assert client.get("/api/v1/proposals/").json()["results"] == []
    assert client.post(APPROVE, body()).status_code == 403


def test_a_stale_version_or_a_decided_line_is_a_conflict(api, line):
    client, url, seen = api("buyer"), f"/api/v1/proposals/{line.pk}/", body()
    client.patch(url, {"quantity": 12, "version": 1})

    stale = client.post(APPROVE, seen)
    assert (stale.status_code, "for 12" in stale.json()["detail"]) == (409, True)
    assert client.patch(url, {"quantity": 13, "version": 1}).status_code == 409
    current = body()
    assert client.post(APPROVE, current).status_code == 200
    assert client.post(APPROVE, current).status_code == 409


@pytest.mark.parametrize("quantity", [0, -1, "NaN", "1e40", "x", None, 10**12])
def test_a_bad_quantity_is_refused(api, line, quantity):
    assert api("buyer").patch(f"/api/v1/proposals/{line.pk}/", {"quantity": quantity, "version": 1}).status_code == 400


def test_adding_and_rejecting_through_the_api(api, line):
    client = api("buyer")
    added = client.post("/api/v1/proposals/", {"sku": "a", "location": "main", "quantity": 3})
    assert (added.status_code, added.json()["source"], added.json()["value"]) == (201, "V", 30)
    until = timezone.localdate() + timedelta(3)
    assert client.post("/api/v1/proposals/reject/", body() | {"reason": "No", "until": until}).status_code == 200
    assert pending() == []


def test_1200_lines_are_approved_in_a_bounded_number_of_queries(web):
    vendor, place = make.terms().vendor, make.location()
    items = Item.objects.bulk_create(Item(sku=f"I{n}") for n in range(1200))
    rows = ItemLocation.objects.bulk_create(ItemLocation(item=item, location=place) for item in items)
    one = {"quantity": Decimal(1), "suggested_quantity": 1, "unit_cost": 1, "value": 1, "due_on": timezone.localdate()}
    Proposal.objects.bulk_create(Proposal(kind="buy", item_location=row, vendor=vendor, **one) for row in rows)
    client, chosen = web("buyer"), [f"{line.pk}:1" for line in pending()]

    with CaptureQueriesContext(connection) as queries:
        client.post("/proposals/approve/", {"line": chosen})

    assert Order.objects.get().lines.count() == 1200
    assert len(queries) < 60


@pytest.mark.parametrize("what", ["item", "location", "item_location", "vendor", "source"])
def test_a_line_that_names_what_is_retired_is_warned_of_and_not_approved(what, api, web):
    buyer, where = make.user("buyer"), short()
    source = make.item_location("A", "DEPOT", 100).location if what == "source" else None
    line = proposal_add(user=buyer, item_location=where, quantity=10, source=source)
    page = web(buyer)
    assert page.get(reverse("replenishment:worklist")).context["counts"]["clean"] == 1
    record = getattr(where if what in ("item", "location") else line, what)
    type(record).objects.filter(pk=record.pk).update(active=False)

    assert page.get(reverse("replenishment:worklist")).context["counts"]["clean"] == 0
    assert without_warnings(pending()) == []
    dialog = page.post(f"{reverse('replenishment:approve')}?check", {"line": f"{line.pk}:{line.version}"}).text
    assert f"{record} is retired" in dialog and "Approve anyway" not in dialog
    answer = api(buyer).post(APPROVE, body())
    assert (answer.status_code, Order.objects.count()) == (400, 0) and "is retired" in answer.text


def test_escalation_is_told_before_approving_and_leaves_the_buyers_count(web):
    short("A"), short("B"), short("C", vendor="W")
    run_plan()
    buyer, url = web(make.user("buyer", limit=150)), reverse("replenishment:approve_clean")
    dialog = buyer.post(url)
    assert "A manager must approve 2 lines" in dialog.text and dialog.text.count("To a manager") == 1
    buyer.post(url, {"stamp": dialog.context["stamp"]})
    counts = {todo.wording: todo.count for todo in todos(make.user("buyer"))}
    assert counts["proposed line[s] to decide"] == 0
    assert counts["escalated line[s] that [waits|wait] for a manager"] == 2
