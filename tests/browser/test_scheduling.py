from playwright.sync_api import expect

from inventory.models import OrderLine
from manufacturing.models import FirmWeek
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
    buyer.get_by_role("button", name="Approve", exact=True).click()
    expect(buyer.get_by_role("status")).to_contain_text("Approved 1 line")
    assert OrderLine.objects.get().quantity == 100


def test_pasting_a_block_into_the_grid_and_undoing_it(visit):
    plant(
        stock="A,0 B,0",
        made="AB",
        work_centers="code,hours_per_week\nW,40",
        routings="sku,step,work_center,hours_per_unit\nB,1,W,1",
    )
    run_plan()
    page = visit("scheduler")
    page.goto("/mps/grid/")
    cells, load = page.locator("#editor input"), page.locator("tfoot td")

    def paste(text):
        script = """(input, text) => { const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true })); }"""
        cells.nth(2).evaluate(script, text)

    paste("1,200\t7\r\n50\t\r\n")
    expect(load.nth(2)).to_have_text("! 50.0 of 40")
    expect(cells.nth(2)).to_have_value("1200")
    paste("b\t9\t8")
    expect(load.nth(3)).to_have_text("8.0")
    cells.nth(5).focus()
    page.keyboard.type("3\n")
    expect(page.locator("#editor small", has_text="firm")).to_have_count(5)
    page.keyboard.press("Control+z")
    page.keyboard.press("Control+z")
    expect(load.nth(2)).to_have_text("! 50.0 of 40")
    page.get_by_role("button", name="Undo").click()
    expect(cells.nth(2)).to_have_value("")
    assert not FirmWeek.objects.exists()
    page.get_by_role("button", name="Redo").click()
    expect(cells.nth(3)).to_have_value("7")
