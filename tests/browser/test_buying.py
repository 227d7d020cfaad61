from playwright.sync_api import expect

from inventory.models import Stock
from tests import make
from tests.pdf import text_of
from tests.replenishment.conftest import run_plan, short
from tests.replenishment.planning.test_basket import vendor_with_two_items


def test_from_login_to_approval_to_receipt(visit):
    short("BOLT", need=40)
    short("NUT", vendor="W")
    run_plan()
    page = visit(make.user("buyer", limit=1000))

    page.get_by_label("Why BOLT at MAIN?").click()
    expect(page.locator(".working")).to_contain_text("0 on hand")
    page.go_back()
    page.get_by_label("Choose NUT at MAIN").check()
    page.get_by_role("button", name="Reject…").click()
    page.get_by_label("Reason").fill("Being redesigned")
    page.get_by_role("button", name="Reject", exact=True).click()
    expect(page.get_by_role("status")).to_contain_text("Rejected 1 line")

    page.get_by_label("Quantity of BOLT at MAIN").fill("50")
    page.keyboard.press("Enter")
    expect(page.locator("#chosen")).to_have_text("1 line chosen, $500.00")
    page.get_by_role("button", name="Approve").click()
    page.get_by_role("link", name="PO-00001").click()
    page.get_by_label("Quantity now of line 1").fill("30")
    page.get_by_role("button", name="Receive").click()

    expect(page.get_by_role("status")).to_contain_text("posted to the ledger")
    expect(page.get_by_label("Quantity now of line 1")).to_have_value("20")
    assert Stock.objects.get().on_hand == 30


def test_a_transfer_from_proposal_to_receipt(visit):
    short()
    make.item_location(at="DC", on_hand=100)
    run_plan()
    page = visit("buyer")

    page.get_by_label("Choose all from DC").check()
    page.get_by_role("button", name="Approve").click()
    page.get_by_role("link", name="TO-00001").click()
    page.get_by_role("button", name="Ship", exact=True).click()
    expect(page.locator("#lines")).to_contain_text("In transit")
    page.get_by_role("button", name="Receive").click()

    expect(page.locator("h1")).to_contain_text("Received")
    assert sorted(Stock.objects.values_list("on_hand", flat=True)) == [10, 90]


def test_filling_a_basket_to_free_freight_then_printing_and_scanning_the_order(visit):
    vendor_with_two_items()
    make.item("B", barcode="563413001427")
    page = visit("buyer")

    page.get_by_label("Basket for V").click()
    expect(page.locator("main")).to_contain_text("Pays for the added stock")
    page.get_by_label("Fill to free freight").click()
    expect(page.locator("main")).to_contain_text("Free freight reached")
    page.get_by_role("button", name="Approve the basket").click()
    page.get_by_role("link", name="PO-00001").click()
    printed = page.request.get(page.get_by_role("link", name="PDF").get_attribute("href")).body()
    assert "Total: $500.00" in text_of(printed)

    for _ in "12":
        page.get_by_label("Scan each unit").fill("0563413001427")
        page.keyboard.press("Enter")
    page.get_by_role("button", name="Receive").click()
    expect(page.get_by_role("status")).to_contain_text("posted to the ledger")
    assert list(Stock.objects.values_list("item_location__item__sku", "on_hand")) == [("B", 22)]
