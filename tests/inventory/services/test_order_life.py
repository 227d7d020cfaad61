"""From a draft to a closed order, with revisions, splits and higher values."""

from datetime import timedelta

import pytest
from django.core import mail
from django.utils import timezone

from inventory.models import Increase, Order, Vendor
from inventory.services.receiving import Part, order_receive
from replenishment.services.approval import proposals_approve
from tests import make
from tests.pdf import text_of
from tests.replenishment.conftest import run_plan, short, versions


@pytest.fixture
def order(db, settings):
    """10 of A at 10, approved by a buyer whose limit is 150."""
    settings.EMAIL_CONFIGURED = True
    short()
    Vendor.objects.update(email="sales@example.com")
    run_plan()
    return proposals_approve(user=make.user("buyer", limit=150), versions=versions()).orders[0]


def ask(client, order, action, **values):
    return client.post(f"/api/v1/orders/{order.pk}/{action}/", {"line": order.lines.first().pk} | values)


def test_the_stages_and_one_revision_for_all_that_changed_between_two_sendings(order, api):
    buyer, later = api("buyer"), timezone.localdate() + timedelta(40)
    draft = ask(buyer, order, "change", quantity=9).json()
    assert (draft["stage"], draft["revision"]) == ("draft", 0)
    assert ask(buyer, order, "email").json()["stage"] == "sent"
    assert ask(buyer, order, "confirm").json()["stage"] == "confirmed"
    ask(buyer, order, "change", quantity=8)
    revised = ask(buyer, order, "split", quantity=3, due_on=later).json()
    assert revised["revision"] == 1 and [(x["line"], x["quantity"]) for x in revised["lines"]] == [("1", 5), ("1.2", 3)]
    ask(buyer, order, "email")
    assert "revision 1" in mail.outbox[1].subject and "is now 8 at 10" in mail.outbox[1].body
    assert "revision 1" in text_of(mail.outbox[1].attachments[0][1])
    assert ask(buyer, order, "sent").status_code == 409
    order_receive(user=None, order=order, parts=[Part(order.lines.first().pk, 5)])
    assert Order.objects.get().stage == "partly received"
    closed = ask(buyer, order, "cancel", reason="No longer sold").json()
    assert (closed["stage"], closed["revision"]) == ("closed", 2)


def test_a_higher_value_is_approved_again(order, api, web):
    buyer = api("buyer")
    assert ask(buyer, order, "change", quantity=14).status_code == 200
    assert ask(buyer, order, "change", price=11).status_code == 202
    assert order.lines.get().value == 140
    url = f"/api/v1/order-increases/{Increase.objects.get(status='pending').pk}/decide/"
    assert "1</b><span>Order change to approve" in web("manager").get("/").text
    for who in (buyer, api(make.user("buyer", "other")), api(make.user("manager", "small", limit=150))):
        assert who.post(url, {"approve": True}).status_code == 403
    assert api("manager").post(url, {"approve": True}).status_code == 204
    assert order.lines.get().value == 154 and api("manager").post(url, {"approve": True}).status_code == 409


def test_an_increase_counts_toward_the_days_limit(order, api):
    ask(api("buyer"), order, "change", quantity=14)
    short("B", need=2)
    run_plan()
    assert proposals_approve(user=make.user("buyer"), versions=versions()).escalated


@pytest.mark.parametrize(
    ("action", "values", "cause"),
    [
        ("split", {"quantity": 10, "due_on": "2200-01-01"}, "less than the 10"),
        ("split", {"quantity": 1, "due_on": "2000-01-01"}, "before the line was ordered"),
        ("change", {"quantity": 0}, "above zero"),
        ("change", {}, "Nothing was changed"),
        ("change", {"quantity": 5, "version": 9}, "changed since you saw it"),
    ],
)
def test_bad_changes_are_refused(order, api, action, values, cause):
    assert cause in ask(api("buyer"), order, action, **values).json()["detail"]
    assert order.lines.get().quantity == 10


def test_a_whole_order_is_confirmed_at_once(order, api, web):
    buyer = api("buyer")
    ask(buyer, order, "split", quantity=3, due_on=timezone.localdate() + timedelta(40))
    ask(buyer, order, "sent")
    first, _ = order.lines.all()
    assert "Confirmed as ordered" in web("buyer").get(order.get_absolute_url()).text
    web("buyer").post(f"/orders/{order.pk}/confirm/", {f"{first.pk}-version": first.version})
    assert [bool(line.expected_on) for line in order.lines.all()] == [True, False]
    url = f"/api/v1/orders/{order.pk}/confirm/"
    assert buyer.post(url, {"quantity": 1}).status_code == 400
    assert buyer.post(url).json()["stage"] == "confirmed"
    assert all(line.expected_on == line.due_on for line in order.lines.all())


def test_an_order_that_was_never_sent_is_not_chased_and_says_so(order, web):
    today, buyer = timezone.localdate(), web("buyer")
    order.lines.update(ordered_on=today - timedelta(9), due_on=today - timedelta(2))
    assert "Not sent" in buyer.get("/orders/late/").text and "waited unsent" in buyer.get(order.get_absolute_url()).text
    assert str(order) not in buyer.get("/orders/late/?show=needed").text
    buyer.post(f"/orders/{order.pk}/sent/")
    assert len(buyer.get("/orders/late/?show=needed").context["table"].rows) == 1
