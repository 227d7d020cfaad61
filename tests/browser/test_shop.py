from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from manufacturing.models import StepReport
from tests import make
from tests.manufacturing.conftest import plant


def test_a_scheduler_moves_steps_by_pointer_and_keys_and_an_operator_works_them(visit):
    start = timezone.localdate() + timedelta(2)
    plant(
        work_centers="code,location,hours_per_week,machines\nCUT,P,336,2",
        routings="sku,step,work_center,hours_per_unit\nA,10,CUT,1",
        work_orders="order,sku,location,quantity,due_on\n" + "".join(f"W{n},A,P,{6 + n},{start}\n" for n in (1, 2, 3)),
    )
    make.command("schedule", "--as-of", start)
    page = visit("scheduler")
    page.get_by_role("link", name="Shop schedule").click()
    chosen, box = page.locator("#shop-chosen"), page.locator(".bar", has_text="W3").bounding_box()

    page.mouse.move(box["x"] + 10, box["y"] + 10)
    page.mouse.down()
    page.mouse.move(box["x"] + 10 + 2 * box["width"], box["y"] + 10, steps=3)
    page.mouse.up()
    expect(page.locator(".plot .bar.late.pinned")).to_contain_text("W3")
    expect(page.locator("#late")).to_contain_text("A pin")
    page.keyboard.press("Control+z")
    expect(page.locator(".plot .bar.late")).to_have_count(0)

    page.locator(".bar", has_text="W1").click()
    for key in ("Shift+ArrowRight", "Shift+ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(chosen).to_contain_text("09:00. pinned")
    page.keyboard.press("v")
    expect(page.locator(".plot .label", has_text="W2")).to_be_visible()
    page.get_by_role("button", name="Publish").click()
    expect(page.get_by_role("heading", name="What moved at publishing")).to_be_visible()
    assert [row["start"][11:] for row in make.export("operations") if row["order"] == "W1"] == ["02:00:00"]

    tablet = visit("operator")
    tablet.get_by_role("link", name="CUT").click()
    step = tablet.get_by_role("form", name="W1")
    step.get_by_role("button", name="Start").click()
    step.get_by_label("Scrapped").fill("2")
    step.get_by_role("button", name="Finish").click()
    expect(tablet.get_by_role("status")).to_contain_text("5 good and 2 scrapped")
    assert StepReport.objects.values_list("good", "scrap").get() == (5, 2)
