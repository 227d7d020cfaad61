from decimal import Decimal

from django.utils import timezone
from playwright.sync_api import expect

from common.methods.wording import dated
from inventory.models import Carrier, CustomerOrderLine, Lot
from inventory.services.count_lists import count_add
from inventory.services.shipments import shipment_create
from manufacturing.services.work_orders import work_order_release
from quality.services.plans import plan_save
from tests import make
from tests.browser.test_quality import TABLET
from tests.inventory.services.test_lots import line_for
from tests.inventory.services.test_scans import GTIN, tag
from tests.quality.build import characteristic


def test_one_lot_goes_from_its_receipt_through_inspection_and_a_work_order_to_a_customer_and_back(visit):
    today = timezone.localdate()
    seal = make.item("SEAL", lot_tracked=True, barcode="9520000000011")
    make.item("PUMP", lot_tracked=True, source="make")
    make.load(bom="parent,component,quantity\nPUMP,SEAL,2")
    pumps, line = make.item_location("PUMP", planning="mrp", mode="mrp"), line_for(make.item_location("SEAL"), 48)
    plan_save(user=None, item=seal, sample_size=8, accept_number=0)
    for code in ("BORE", "LIP"):
        characteristic(code, item=seal, subgroup_size=2, lsl=1, usl=2)

    page = visit("manager", **TABLET)
    page.goto(line.order.get_absolute_url())
    for received in ("24", "48"):
        page.get_by_label("Scan each unit or pack").click()
        page.keyboard.type("]C101095200000000111739022810V-77")
        page.keyboard.press("Control+]")
        page.keyboard.type("3024\n")
        expect(page.get_by_label("Quantity now of line 1")).to_have_value(received)
        expect(page.get_by_label("Lot of line 1")).to_have_value("V-77")
    page.get_by_role("button", name="Receive").click()
    expect(page.locator("main")).to_contain_text("Awaits inspection")

    page.goto(f"/quality/parts/{seal.pk}/?lot=V-77")
    page.get_by_label("Reading 1").first.click()
    page.keyboard.type("\n1,4\n1.6\n")
    expect(page.locator("[role=status]")).to_contain_text("LIP: 1.4; 1.6")
    page.goto("/quality/incoming/")
    page.get_by_role("link", name="lot V-77").click()
    expect(page.locator(".verdict")).to_contain_text("Inspect 8 at random")
    page.get_by_label("Defective").fill("0")
    page.get_by_role("button", name="Record the result").click()
    expect(page.locator("main")).to_contain_text("is free to use")

    order = work_order_release(user=None, where=pumps, quantity=Decimal(10), due_on=today)
    page.goto(order.get_absolute_url())
    page.get_by_label("Good units").fill("10")
    page.get_by_role("button", name="Report as made").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Completed")

    CustomerOrderLine.objects.create(
        order="C1", customer="Example Mills", item_location=pumps, quantity=6, due_on=today
    )
    shipment = shipment_create(user=None, orders=["C1"], carrier=Carrier.objects.create(code="VAN"), promised_on=today)
    page.goto(shipment.get_absolute_url())
    page.get_by_role("button", name="Dispatch", exact=True).click()
    page.get_by_role("link", name="Trace back to the vendors").click()
    expect(page.locator("#back tbody tr").first).to_contain_text("P1 line 1")
    page.get_by_role("link", name="V-77").first.click()
    recalled = page.locator("#onward tr", has_text="With a customer")
    expect(recalled.locator("td")).to_have_text(
        ["With a customer", "Example Mills", "C1 line 1", "PUMP", order.number, "6", dated(today)]
    )
    expect(page.locator(".stats")).to_contain_text("28 Feb 2039")
    assert page.evaluate("document.documentElement.scrollWidth") == TABLET["width"]

    page.get_by_role("button", name="Hold the lot").click()
    page.get_by_label("Why").fill("The vendor recalls it")
    page.get_by_role("button", name="Hold", exact=True).click()
    expect(page.locator(".stats")).to_contain_text("28 at MAIN")
    assert Lot.objects.get(code="V-77").hold_reason == "The vendor recalls it"


def test_the_pages_that_answer_as_you_type_a_list_of_tags_a_sampling_plan_and_a_gauge_study(visit):
    make.item(barcode=GTIN, lot_tracked=True, unit_cost=1)
    line, page = line_for(make.item_location(), 5), visit("manager", **TABLET)
    page.goto(f"/orders/{line.order_id}/scan/")
    page.keyboard.type(f"{tag(1)}\n{tag(2)}\n{tag(1)}\n")
    expect(page.locator("[aria-live=polite]")).to_contain_text("2 EA")
    page.get_by_label("Lot", exact=True).fill("T1")
    page.get_by_role("button", name="Receive").click()
    expect(page.locator("main")).to_contain_text("Received 2 A. Passed over 1 repeated read.")

    count_add(user=make.user("manager"), item_location=line.item_location, today=timezone.localdate())
    page.goto("/counts/")
    page.get_by_role("link", name="By lot and bin").click()
    page.get_by_label("Count of T1").fill("1")
    page.get_by_role("button", name="Enter the count").click()
    expect(page.locator("main")).to_contain_text("posted")

    page.goto("/quality/incoming/plans/new/")
    page.get_by_label("Or type a sample size").fill("52")
    page.get_by_label("And accept with at most").fill("2")
    expect(page.locator(".facts")).to_contain_text("sample 52, accept with 2")

    page.goto("/quality/gauges/studies/new/")
    for label, text in [("Name of the study", "G"), ("Operators", "Ann"), ("Parts", "3"), ("Trials", "2")]:
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_role("button", name="Start").click()
    for done in range(6):
        expect(page.locator(".verdict")).to_contain_text(f"{done} of 6 taken")
        expect(page.get_by_label("Reading")).to_be_focused()
        page.keyboard.type(f"{page.locator('.verdict h2').inner_text()[-1]},{done // 3}\n")
    expect(page.locator(".stats")).to_contain_text("7.1%")
