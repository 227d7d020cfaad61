from playwright.sync_api import expect

from forecasting.services.adjustments import Change, adjustments_save
from tests.forecasting.conftest import month, plan, selling


def test_a_planner_overrides_marks_a_stockout_and_pins(visit):
    where = selling("A", [100] * 20 + [20, 100])
    plan()
    page = visit("buyer")
    page.goto(f"/forecasts/{where.pk}/")
    adjustments_save(user=None, item_location=where, version=0, changes=[Change("other", month(3), 7)], reason="Export")
    page.get_by_label(f"Override for {month(1):%b %Y}").fill("250")
    page.get_by_label("Reason").fill("Trade show")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("alert")).to_contain_text("Export")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("row", name=f"{month(1):%b %Y}")).to_contain_text("Trade show")

    page.get_by_role("link", name="History and accuracy").click()
    page.get_by_label(f"Stock-out in {month(-2):%b %Y}").check()
    page.get_by_label("Reason").fill("Strike")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("row", name=f"{month(-2):%b %Y}")).to_contain_text("Stock-out Strike")

    page.get_by_role("link", name="Compare and pin models").click()
    page.get_by_role("button", name="Pin Theta").click()
    expect(page.get_by_role("row", name="Theta")).to_contain_text("In use")
