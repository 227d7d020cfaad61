import json
import random

import pytest
from django.utils import timezone

from common.methods.errors import Refused
from studies.planning.frame import studies
from studies.planning.inputs import Grid
from tests import make
from tests.replenishment.conftest import run_plan

ODD = [0, -1, 1e-9, 1e12, 10**400, "NaN", "inf", "", None, "x", [], {}, [1], True, 0.999999999, 1, "\0"]


def test_the_queue_route(api):
    answer = api("buyer").post(
        "/api/v1/studies/queue/", {"arrival_rate": 10, "service_time": 1 / 3, "service_level": 0.9}
    )
    assert (answer.status_code, answer.json()["result"]["servers"]) == (201, 7)


@pytest.mark.parametrize(
    ("kind", "change", "cause"),
    [
        ("queue", {"service_level": 1}, "must be below 1"),
        ("queue", {"arrival_rate": 1e11}, "the most is 100,000"),
        ("queue", {"arival_rate": 1}, "no input 'arival_rate'"),
        ("newsvendor", {"demand": "demand,probability\n1,0.5"}, "add up to 0.5"),
        ("project", {"activities": "name,after,time\nA,B,1\nB,A,1"}, "A → B → A"),
        ("project", {"activities": "name,after,time\nA,Z,1"}, "'Z', which is not"),
        ("project", {"activities": [{"name": n, "time": 1} for n in range(501)]}, "the most is 500"),
        ("pooling", {"sites": "name\tdemand\tsigma\nA\t1,234\t1"}, "row 1, 'Demand a month': '1,234' could"),
        ("transportation", {"destinations": "name,demand\nDenver,9e3\nAtlanta,1\nBoston,1"}, "supply is only 1,800"),
    ],
)
def test_impossible_or_oversized_input_is_refused_with_its_cause(api, kind, change, cause):
    answer = api("buyer").post(f"/api/v1/studies/{kind}/", studies()[kind].example | change)
    assert (answer.status_code, cause in answer.json()["detail"]) == (400, True), answer.json()


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("kind", studies())
def test_odd_values_give_an_answer_or_a_refusal(kind):
    study, dice, answered = studies()[kind], random.Random(kind), 0
    for _ in range(80):
        values, one = json.loads(json.dumps(study.example)), dice.choice(study.inputs)
        holder, name = values, one.name
        if isinstance(one, Grid) and values[name] and dice.random() < 0.9:
            holder = dice.choice(values[name])
            name = dice.choice(list(holder))
        holder[name] = dice.choice(ODD)
        try:
            answered += bool(json.dumps(study.run(study.read(values)), allow_nan=False))
        except Refused as refusal:
            assert len(str(refusal)) > 15
    assert answered


def test_a_pasted_table_may_use_labels_decimal_commas_and_percentages():
    (grid,) = (one for one in studies()["newsvendor"].inputs if isinstance(one, Grid))
    assert grid.read("DEMAND;Probability\r\n1 200,5;25%\r\n\r\n1,300.5;0,750\r\n") == [
        {"demand": 1200.5, "probability": 0.25},
        {"demand": 1300.5, "probability": 0.75},
    ]


def test_saving_copying_exporting_and_deleting(api, web):
    study, buyer = studies()["transportation"], api("buyer")
    saved = buyer.post("/api/v1/studies/transportation/", study.example | {"name": "=Lanes"}).json()
    url = f"/api/v1/saved-studies/{saved['id']}/"

    assert api("scheduler").post(url + "copy/").json()["result"] == saved["result"]
    exported = b"".join(web("viewer").get(f"/studies/saved/{saved['id']}/?export=csv").streaming_content).decode(
        "utf-8-sig"
    )
    assert exported.startswith("'=Lanes") and "Reno,500,5.5,11," in exported
    assert [client.delete(url).status_code for client in (api("scheduler"), buyer)] == [403, 204]


def test_a_study_fills_itself_from_an_item_within_the_persons_locations(api):
    make.terms(unit_cost=7, lead_time_days=61)
    for code, monthly in [("X", 30), ("Y", 50)]:
        make.history(make.item_location(at=code), [monthly] * 24, timezone.localdate())
    run_plan(steps=["forecast"])
    url = "/api/v1/studies/pooling/inputs/?sku=A&location=X"

    filled = api("viewer").get(url).json()

    assert {site["name"]: site["demand"] for site in filled["sites"]} == pytest.approx({"X": 30, "Y": 50}, rel=0.02)
    assert (filled["unit_cost"], round(filled["lead_time"])) == (7, 2)
    assert len(api(make.user("buyer", locations=[make.location("X")])).get(url).json()["sites"]) == 1
