"""One case of each kind of input that fuzzing has made a route fail on."""

import pytest

from tests import make


def test_options_is_not_a_method_of_the_api(api):
    assert api("admin").options("/api/v1/plans/").status_code == 405


@pytest.mark.parametrize(
    ("url", "body", "cause"),
    [
        ("studies/queue/", r'{"\ud800": 1}', "surrogate"),
        ("plans/", "[" * 100_000, "nested too deeply"),
        ("plans/", '{"horizon": 1e999}', "too large"),
        ("assembly-lines/", r'{"code": "L", "location": "a\u0000"}', "Null characters"),
        ("proposals/reject/", '{"proposals": [{"id": 1, "version": 1}], "reason": "r", "until": "9999-12-31"}', "2200"),
    ],
    ids=["surrogate", "depth", "infinity", "null character", "year"],
)
def test_a_body_that_cannot_be_used_is_refused_with_its_cause(api, url, body, cause):
    answer = api("admin").post(f"/api/v1/{url}", body, content_type="application/json")
    assert (answer.status_code, cause in answer.text) == (400, True)


@pytest.mark.parametrize("rows", ["0", "-1", "9" * 30])
def test_a_list_refuses_an_impossible_number_of_rows(web, rows):
    answer = web("viewer").get(f"/vendors/?per_page={rows}")
    assert (answer.status_code, "Rows on a page" in answer.text) == (400, True)


def test_review_days_have_the_same_bound_as_in_a_file(api):
    url = f"/api/v1/settings/{make.item_location().pk}/"
    assert "at most 3,650" in api("buyer").patch(url, {"version": 1, "review_days": 3651}).text
    assert api("buyer").patch(url, {"version": 1, "review_days": 3650}).status_code == 200


@pytest.mark.parametrize("screen", ["inventory/customerorderline", "manufacturing/workorder"])
def test_the_admin_names_a_broken_constraint_that_involves_a_read_only_field(web, screen):
    form = {"item_location": make.item_location().pk, "quantity": -1, "due_on": "2030-01-01", "lateness_weight": 1}
    form |= {"order": "C", "line": 1, "status": "open"} if "customer" in screen else {"number": "W", "status": "firm"}
    assert "The quantity must be above zero." in web("admin").post(f"/admin/{screen}/add/", form).text
