"""Chasing a vendor, and sending a receipt straight on."""

import pytest
from django.core import mail
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from inventory.models import LedgerEntry, Order, Vendor
from inventory.services.receiving import order_receive
from tests import make
from tests.fillrate.timeline.conftest import booked, on_order, stocked
from tests.replenishment.conftest import pending, run_plan


def test_one_message_asks_for_all_that_a_vendor_is_to_do(api, settings):
    settings.EMAIL_CONFIGURED = True
    on_order(stocked("SOON", on_hand=20), 200, 30, "P1")
    on_order(stocked("LATER", on_hand=900), 200, 5, "P2")
    on_order(stocked("LATE", on_hand=20), 200, -9, "P3")
    on_order(stocked("FINE", on_hand=160), 200, 14, "P4")
    make.terms("SOON", vendor_sku="X-1")
    Vendor.objects.update(email="sales@example.com")
    run_plan()
    assert api("buyer").post(f"/api/v1/chases/{Vendor.objects.get().pk}/send/").json() == {"to": "sales@example.com"}
    forward, overdue, back, _ = mail.outbox[0].body.split("\n\n")
    assert forward.endswith("P1 line 1: 200 EA of X-1, due on 10 Nov 2027, wanted on 13 Oct 2027")
    assert "P3 line 1" in overdue and "P2 line 1" in back and "P4" not in mail.outbox[0].body


def test_a_receipt_goes_on_to_waiting_customers_and_branches(api, web):
    centre = stocked(daily=0, on_hand=5)
    booked(centre, 25, -3, "SO-LATE")
    booked(centre, 10, 90, "SO-FAR")
    make.location("SHOP", supplied_by=centre.location, transfer_days=2)
    make.item_location("A", "SHOP", order_point=0, order_level=30)
    order = on_order(centre, 100, 0).order
    run_plan()
    assert not [line for line in pending() if line.kind == "transfer"], "there is nothing to send yet"
    order_receive(user=None, order=order)
    QuerySet.update(LedgerEntry.objects.all(), at=timezone.now())
    url = f"/api/v1/cross-docks/{order.pk}/"
    seen = api("viewer").get(url).json()
    (arrival,) = seen["arrivals"]
    assert [(one["to"], one["quantity"]) for one in arrival["onward"]] == [
        ("Customer order SO-LATE line 1", 20),
        ("SHOP", 30),
    ]
    assert arrival["put_away"] == 50 and "Raise 1 transfer" in web("buyer").get(f"/orders/{order.pk}/onward/").text
    assert api("buyer").post(f"{url}transfers/", {"stamp": 1}).status_code == 409
    assert api("buyer").post(f"{url}transfers/", {"stamp": seen["stamp"]}).status_code == 200
    assert Order.objects.get(kind="transfer").lines.get().quantity == 30
    assert api("buyer").post(f"{url}transfers/").status_code == 400


@pytest.mark.parametrize("configured", [False, True])
def test_mail_is_offered_only_with_a_mail_server(configured, settings, web):
    settings.EMAIL_CONFIGURED = configured
    order, buyer = on_order(stocked(), 100, -5).order, web("buyer")
    run_plan()
    for page, button in [
        (order.get_absolute_url(), "E-mail</button>"),
        (f"/vendors/{order.vendor_id}/chase/", "Send</button>"),
        (f"{reverse('replenishment:purchase_plan')}?vendor={order.vendor.code}", "E-mail the forecast"),
    ]:
        assert (button in buyer.get(page).text) == configured, page
