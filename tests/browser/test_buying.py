from playwright.sync_api import expect

from inventory.models import Order, OrderLine, Stock
from tests import make
from tests.pdf import text_of
from tests.replenishment.conftest import run_plan, short
from tests.replenishment.planning.test_basket import vendor_with_two_items


def test_from_login_to_approval_to_receipt(visit):
    short("BOLT", need=40)
    short("NUT", vendor="W")
    run_plan()
    page = visit(make.user("buyer", limit=1000))

    page.get_by_label("Quantity of BOLT at MAIN").click()
    expect(page.locator("#panel")).to_contain_text("0 on hand")
    page.get_by_label("Choose NUT at MAIN").check()
    page.get_by_role("button", name="Put off…").click()
    page.get_by_label("Reason").fill("Being redesigned")
    page.get_by_role("button", name="Put off", exact=True).click()
    expect(page.get_by_role("status")).to_contain_text("Put off 1 line")

    page.get_by_label("Quantity of BOLT at MAIN").fill("50")
    page.keyboard.press("Enter")
    expect(page.locator("#chosen")).to_have_text("1 line chosen, $500.00")
    page.get_by_role("button", name="Approve", exact=True).click()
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
    page.get_by_role("button", name="Approve", exact=True).click()
    page.get_by_role("link", name="TO-00001").click()
    page.get_by_role("button", name="Ship", exact=True).click()
    expect(page.locator("#lines")).to_contain_text("In transit")
    page.get_by_role("button", name="Receive").click()

    expect(page.locator("h1")).to_contain_text("Closed")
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


def test_a_mornings_fifty_lines_by_keyboard_without_leaving_the_page(visit):
    for number in range(50):
        short(f"I{number:02}", need=100 - number, vendor=f"V{number // 10}")
    make.load(vendor_thresholds="vendor,kind,size\nV0,free_freight,9600\nV4,minimum,99999")
    run_plan()
    page = visit("buyer")
    page.evaluate("window.stayed = true")
    press, first = page.keyboard.press, page.locator("#worklist tbody").first

    def at(number):
        expect(page.get_by_label(f"Quantity of I{number:02} at MAIN")).to_be_focused()
        expect(page.locator("#panel h2")).to_contain_text(f"I{number:02}")

    at(0)
    expect(first).to_contain_text("50 to go")
    page.keyboard.type("120")
    expect(first).to_contain_text("reached")
    expect(first.locator("[data-total]")).to_have_text("9,750.00")
    press("Enter")
    at(1)
    press("p")
    expect(page.get_by_label("Reason")).to_be_focused()
    press("Enter")
    expect(page.get_by_role("status")).to_contain_text("Put off 1 line")
    for number in range(2, 50):
        at(number)
        if number % 10 == 9:
            page.keyboard.type("77")
            press("a")
        else:
            press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("the minimum at V4 is $99,999")
    press("y")
    expect(page.locator("#worklist")).to_contain_text("Nothing needs ordering")

    assert page.evaluate("window.stayed")
    assert [order.lines.count() for order in Order.objects.order_by("pk")] == [9, 10, 10, 10, 10]
    ordered = dict(OrderLine.objects.values_list("item_location__item__sku", "quantity"))
    assert ordered == {f"I{n:02}": 120 if n == 0 else 77 if n % 10 == 9 else 100 - n for n in range(50) if n != 1}


def test_a_quantity_typed_on_a_line_that_a_plan_has_changed_does_not_look_saved(visit):
    short("BOLT", need=40)
    short("NUT", need=40)
    run_plan()
    page = visit("buyer")
    make.load(stock="sku,location,on_hand\nBOLT,MAIN,-5\nNUT,MAIN,40")
    run_plan(changes=True)

    page.get_by_label("Quantity of NUT at MAIN").fill("130")
    page.keyboard.press("Enter")

    expect(page.locator("#toasts")).to_contain_text("no longer proposes that line")
    expect(page.get_by_label("Quantity of NUT at MAIN")).to_have_count(0)
    expect(page.get_by_label("Quantity of BOLT at MAIN")).to_have_value("45")
