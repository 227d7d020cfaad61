from playwright.sync_api import expect

from inventory.models import OrderLine
from tests import make
from tests.manufacturing.conftest import plant
from tests.replenishment.conftest import run_plan


def test_editing_the_mps_running_mrp_and_approving_the_buy(visit):
    plant("A,B,2", stock="A,5", bought="B")
    make.terms("B", unit_cost=3, lead_time_days=30)
    run_plan()
    page = visit("scheduler")
    page.get_by_role("link", name="Master schedule").click()
    page.get_by_role("link", name="A", exact=True).click()

    page.locator("#due-3").focus()
    page.keyboard.type("40\n10\n")

    expect(page.get_by_role("row", name="Projected on-hand").locator("td").nth(3)).to_have_text("55")
    expect(page.locator("#due-5")).to_be_focused()
    page.get_by_role("button", name="Run MRP").click()
    expect(page.locator("#run")).to_contain_text("Succeeded")
    buyer = visit("buyer")
    buyer.get_by_label("Choose B at P").check()
    buyer.get_by_role("button", name="Approve").click()
    expect(buyer.get_by_role("status")).to_contain_text("Approved 1 line")
    assert OrderLine.objects.get().quantity == 100
