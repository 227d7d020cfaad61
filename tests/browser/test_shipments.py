from django.utils import timezone
from playwright.sync_api import expect

from inventory.models import Carrier
from tests.inventory.services.test_orders import stock, transfer


def test_a_shipment_from_dispatch_to_receipt(visit):
    Carrier.objects.create(code="C", name="Carts")
    order, page = transfer(), visit("buyer")

    page.goto(order.get_absolute_url())
    page.get_by_role("link", name="Book a shipment").click()
    page.get_by_label("Carrier").select_option(label="Carts")
    page.get_by_label("Promised arrival").fill(str(timezone.localdate()))
    page.get_by_role("button", name="Book it").click()
    page.get_by_role("button", name="Dispatch").click()
    page.get_by_role("button", name="Delivered…").click()
    page.get_by_label("A arrived").fill("9")
    page.get_by_role("button", name="Save").click()

    expect(page.locator(".trail")).to_contain_text("Delivered, 1 short")
    assert stock() == {"DC": 20, "MAIN": 9}
