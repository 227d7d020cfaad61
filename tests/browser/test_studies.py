from playwright.sync_api import expect

from studies.models import SavedStudy
from studies.planning.frame import studies


def test_every_study_opens_runs_and_saves(visit):
    page = visit("buyer")
    for kind, study in studies().items():
        page.goto(f"/studies/{kind}/")
        advice = study.run(study.example)["advice"]
        with page.expect_response(f"**/studies/{kind}/") as answer:
            page.get_by_role("button", name="Work it out").click()
        assert answer.value.ok, answer.value.text()
        page.get_by_role("button", name="Save", exact=True).click()
        page.wait_for_url("**/saved/*/")
        expect(page.locator(".advice")).to_have_text(advice)
    assert SavedStudy.objects.count() == len(studies())


def test_a_pasted_table_is_used_and_a_refusal_keeps_it(visit):
    page = visit("viewer")
    page.goto("/studies/project/")
    page.get_by_label("Activities, heading 1").evaluate(
        """(input, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text", text);
            input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        "Activity\tAfter\tTime\nDig\t\t3\nPour\tDug\t2,5\n",
    )
    page.get_by_role("button", name="Work it out").click()
    expect(page.locator("#toasts")).to_contain_text("'Dug', which is not an activity")
    page.get_by_label("Activities, row 2, After").fill("Dig")
    page.keyboard.press("Tab")
    page.get_by_role("button", name="Work it out").click()
    expect(page.locator(".advice")).to_contain_text("It takes 5.5")
