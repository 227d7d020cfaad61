import pytest
from pytest import approx

from inventory.models import Stock
from quality.models import Subgroup
from tests import make
from tests.quality.build import characteristic


def test_a_gauge_and_a_manager_can_do_everything_through_the_api(api):
    make.item_location(on_hand=10)
    gauge, manager = api("inspector"), api("manager")

    def post(client, url, status=200, **body):
        answer = client.post(f"/api/v1/{url}/", body)
        assert answer.status_code == status, answer.json()
        return answer.json()

    made = post(manager, "characteristics", 201, code="B", chart="xbar_r", sku="a", subgroup_size=2, lsl=0)
    own = f"characteristics/{made['id']}"
    for status in 200, 409:
        assert manager.patch(f"/api/v1/{own}/", {"usl": 9, "version": 1}).status_code == status
    ids = [post(gauge, "subgroups", 201, characteristic="b", readings=[n, n + 1])["subgroup"]["id"] for n in (1, 2, 6)]
    post(gauge, f"subgroups/{ids[1]}/exclude", cause="Cold")
    post(gauge, f"subgroups/{ids[1]}/include")
    fixed = post(gauge, f"subgroups/{ids[2]}/correct", readings=[3, 4], reason="Misread", version=1)
    assert fixed["subgroup"]["corrections"][0]["old_readings"] == [6, 7]
    version = manager.get(f"/api/v1/{own}/").json()["studies"][0]["version"]
    post(gauge, f"{own}/freeze", 403, version=version)
    assert post(manager, f"{own}/freeze", version=version)["center"] == 2.5

    verdict = post(gauge, "subgroups", 201, characteristic="B", readings=["7,5", 8], key="k")
    assert post(gauge, "subgroups", 200, characteristic="B", readings=[7.5, 8], key="k") == verdict
    assert (verdict["verdict"], verdict["point"]["signals"]) == ("out_of_control", ["beyond_limits"])
    hold = post(gauge, f"alerts/{verdict['alert']}/hold", 201, location="MAIN", quantity=6, lot="L1")
    post(gauge, f"holds/{hold['id']}/scrap", quantity=2)
    post(gauge, f"holds/{hold['id']}/release")
    assert Stock.objects.values_list("on_hand", "held").get() == (8, 0)
    assert post(gauge, f"alerts/{verdict['alert']}/close", cause="tool", action="Changed")["status"] == "closed"
    assert gauge.get("/api/v1/alerts/causes/").json() == [{"cause": "tool", "alerts": 1, "cumulative_share": 1}]
    assert gauge.get(f"/api/v1/{own}/capability/").json()["cp"]["value"] == approx(9 / 6 * 1.128379)
    assert gauge.get(f"/api/v1/{own}/points/?count=9").json()[0]["ewma"]["value"] == approx(2.3)
    assert post(manager, f"{own}/new-study", 201, reason="New tool")["number"] == 2


@pytest.mark.parametrize(
    "body",
    [
        {"readings": [1, 2]},
        {"readings": []},
        {"readings": [1, None, 2]},
        {"readings": [1, "NaN", 2]},
        {"readings": [1, True, 2]},
        {"readings": [1, 1e300, 2]},
        {"readings": [1, 2, 500]},
        {"readings": {"a": 1}},
        {"characteristic": "nope"},
        {"taken_at": "9999-12-31T23:00:00Z"},
        {"taken_at": "0001-01-01T00:00:00Z"},
    ],
)
def test_bad_readings_answer_400(api, body):
    characteristic(lsl=0, usl=5)
    good = {"characteristic": "BORE", "readings": [1, 2, 3]}
    assert api("inspector").post("/api/v1/subgroups/", good | body).status_code == 400
    assert api("buyer").post("/api/v1/subgroups/", good).status_code == 403
    assert not Subgroup.objects.exists()
