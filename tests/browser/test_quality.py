from playwright.sync_api import expect

from quality.models import Subgroup
from replenishment.models import Proposal
from tests import make
from tests.quality.build import monitored

TABLET = {"width": 820, "height": 1180}
PASTE = """(field, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text", text);
  field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def test_a_signal_leads_to_a_hold_that_the_next_plan_replaces(visit):
    where = make.item_location("SEAL", on_hand=100, order_point=50, order_level=100)
    make.terms("SEAL", unit_cost=2, lead_time_days=7)
    monitored(name="Lip thickness", item=where.item)
    make.command("plan")
    assert not Proposal.objects.exists()

    page = visit("inspector", **TABLET)
    page.get_by_role("link", name="Lip thickness").click()
    page.get_by_label("Lot").fill("L7")
    page.get_by_label("Reading 1").click()
    page.keyboard.type("1,18\n1.19\n1,19\n")
    expect(page.locator(".verdict")).to_contain_text("above the control limits")
    page.wait_for_function("() => Chart.getChart(document.querySelector('canvas'))?.data.labels.length === 13")
    assert page.evaluate("document.documentElement.scrollWidth") == TABLET["width"]
    page.get_by_role("link", name="Open the alert").click()
    page.get_by_label("Cause").select_option("tool")
    page.get_by_label("Action taken").fill("Changed the mould")
    page.get_by_label("Quantity, EA").fill("70")
    page.get_by_role("button", name="Put on hold").click()
    expect(page.locator(".holds")).to_contain_text("70 at MAIN, lot L7")

    make.command("plan")
    buyer = visit("buyer", **TABLET)
    buyer.goto("/proposals/")
    expect(buyer.get_by_role("row").filter(has_text="SEAL").locator("input[name*=quantity]")).to_have_value("70")

    expect(page.get_by_label("Quantity, EA")).to_have_value("")
    with page.expect_event("dialog") as asked:
        page.once("dialog", lambda dialog: dialog.accept())
        page.get_by_role("button", name="Scrap").click()
    assert "written off" in asked.value.message
    expect(page.locator(".holds")).to_contain_text("Scrapped")
    # Typed before two other forms of the page were sent.
    expect(page.get_by_label("Cause")).to_have_value("tool")
    expect(page.get_by_label("Action taken")).to_have_value("Changed the mould")
    page.get_by_role("button", name="Close the alert").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Closed")


def test_pasting_a_wild_reading_a_lost_answer_and_a_double_tap(visit):
    bore = monitored()
    stored = Subgroup.objects.filter(phase="monitor").values_list("readings", flat=True)
    page = visit("inspector", **TABLET)
    page.goto(f"/quality/entry/{bore.pk}/")
    first, save = page.get_by_label("Reading 1"), page.get_by_role("button", name="Save subgroup")
    expect(first).to_be_focused()

    for row in "1,14\t1,15\t1,16\r\n", "1.14,1.15,1.16", "1,14; 1,15; 1,16", "1.14, 1.15, 1.16":
        page.get_by_label("Reading 3").fill("")
        first.evaluate(PASTE, row)
        assert page.get_by_label("Reading 3").input_value().replace(",", ".") == "1.16"

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.route(page.url, lose_the_answer, times=1)
    save.click()
    expect(page.locator("#toasts")).to_contain_text("cannot be reached")
    save.dblclick()
    expect(page.locator(".verdict")).to_contain_text("In control")
    assert list(stored.all()) == [[1.14, 1.15, 1.16]]

    first.click()
    page.keyboard.type("1,15\n115\n1,15\n")
    expect(page.locator(".doubt")).to_contain_text("115 is far outside")
    expect(page.get_by_label("Reading 2")).to_be_focused()
    with page.expect_response(page.url):
        page.get_by_label("Reading 3").press("Enter")
    assert stored.count() == 1
    page.get_by_role("button", name="It is right").click()
    expect(page.locator(".verdict")).to_contain_text("out of specification")
    assert stored.last() == [1.15, 115, 1.15]
