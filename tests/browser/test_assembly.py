from playwright.sync_api import expect

from assembly.models import Balance
from tests import make
from tests.assembly.conftest import mixed_line
from tests.assembly.reference import assert_line_feasible


def test_balancing_a_line_moving_an_element_and_sequencing_the_day(visit):
    line = mixed_line()
    make.load(
        assembly_tasks="line,task,time,predecessors,station\nZ,1,2.4,,1\nZ,2,1,,\nZ,3,3.6,1,\nZ,5,5.1,3,\nZ,62,4,5,"
    )
    page = visit("scheduler")
    page.get_by_role("link", name="All pages").click()
    page.get_by_role("link", name="Assembly lines").click()
    page.get_by_role("link", name="Z", exact=True).click()
    expect(page.get_by_label("Cycle time", exact=True)).to_have_value("4.5")
    page.get_by_role("button", name="Balance the line").click()
    expect(page.locator("h1")).to_contain_text("Proved optimal")

    def drag(element, station):
        page.locator(f'.block[data-element="{element}"]').drag_to(page.locator(f'[data-station="{station}"] > b'))

    drag("62", 1)
    expect(page.locator("#toasts")).to_contain_text("62 must follow 5, which is at station 3.")
    drag("2", 4)
    expect(page.get_by_text("Station 4 takes 4.8, which is 0.3 over the cycle.")).to_be_visible()
    expect(page.get_by_role("button", name="Put in use")).to_be_disabled()
    page.wait_for_load_state()
    page.get_by_role("button", name="Move 2", exact=True).press("Enter")
    expect(page.locator('[data-to="2"]')).to_contain_text("Fits")
    page.get_by_role("button", name="Move to station 2").click()
    expect(page.locator("h1")).to_contain_text("Proved optimal")
    page.wait_for_load_state()
    page.get_by_role("button", name="Put in use").click()
    expect(page.get_by_role("status")).to_contain_text("now in use")
    stations = Balance.objects.get(in_use=True).stations
    assert "2" in stations[1]
    assert_line_feasible(line, stations, "4.5", {"2": "0.8", "3": "0.7", "5": "0.5"})
    page.get_by_role("link", name="Station sheets").click()
    expect(page.locator(".sheet").first).to_contain_text("4 × BOLT")

    page.get_by_role("link", name="Z", exact=True).click()
    page.get_by_role("link", name="Sequences").click()
    page.get_by_label("Units of B").fill("29")
    page.get_by_label("Units of C").fill("21")
    page.get_by_role("button", name="Sequence the day").click()
    expect(page.locator(".units li")).to_have_count(100)
    assert page.locator(".units li").all_inner_texts()[:5] == ["1 A", "2 B", "3 C", "4 A", "5 A"]
