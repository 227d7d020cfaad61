from playwright.sync_api import expect

from inventory.models import Stock
from tests import make
from tests.manufacturing.conftest import plant
from tests.replenishment.conftest import pending


def test_a_return_becomes_a_rebuilt_unit(visit):
    shop = {
        "work_centers": "code,name,location,hours_per_week\nW,Bench,P,40",
        "routings": "sku,step,work_center,hours_per_unit\nR,1,W,1",
    }
    plant(stock="B,1", made="AR", bought="BC", **shop)
    make.terms("B", unit_cost=5)
    page = visit("scheduler")

    def fill(values):
        for label, value in values.items():
            page.get_by_label(label, exact=True).fill(value)

    def press(name, then):
        page.get_by_role("button", name=name, exact=True).click()
        expect(page.get_by_role("status")).to_contain_text(then)

    page.goto("/rebuilds/items/add/")
    fill({"Returned item": "A", "Core item": "C", "Rebuilt item": "R", "Cores in a lot": "4", "Demand a month": "3"})
    press("Set it up", "Now add the parts")
    fill({"New part": "B", "New part, good as is": "0.5"})
    press("Add", "The parts are saved")

    page.get_by_role("link", name="All pages").click()
    page.get_by_role("link", name="Returns").click()
    page.get_by_role("link", name="Receive a return").click()
    fill({"Item": "A", "Quantity": "4", "Reason": "Worn out"})
    press("Receive", "is received")
    press("Remanufacture", "Kept 4 as cores")
    page.get_by_role("link", name="Rebuild schedule").click()
    press("Release 4", "is released")
    # With one in stock and one proposed, it takes two of four: 5 chances in 16 of fewer.
    expect(page.get_by_text("Chance of a fallout in any part")).to_contain_text("31.2%")
    assert [line.quantity for line in pending()] == [1]

    fill({"B, good as is": "2", "B, good after rework": "1"})
    press("Record the inspection", "cores are taken from stock")
    page.get_by_role("link", name="W", exact=True).click()
    page.get_by_role("link", name="Shortest time").click()
    press("Use it here", "shortest time")
    page.get_by_role("button", name="Start WO").click()
    expect(page.get_by_role("row", name="Running")).to_be_visible()
    page.locator(".gantt-bar").click(position={"x": 2, "y": 2})
    press("Report as rebuilt", "rebuilt units are in stock")

    assert dict(Stock.objects.values_list("item_location__item__sku", "on_hand")) == {"B": 0, "C": 0, "R": 4}
