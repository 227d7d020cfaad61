"""The pages and the API."""

import pytest
from django.urls import reverse

from assembly.models import Balance, Line
from assembly.navigation import todos
from assembly.planning.solving import Goal
from assembly.services.balances import balance_now, balance_use
from common.services.runs import run_execute
from tests import make
from tests.assembly.reference import assert_line_feasible

V1 = "/api/v1/assembly-"


def url(name, *args):
    return reverse(f"assembly:{name}", args=args)


def in_use(line, operators):
    return balance_use(
        user=None, balance=balance_now(user=None, line=line, goal=Goal(None, operators)).balance, version=1
    )


def pages(line, balance=None):
    own = [url(name, line.pk) for name in ("line", "elements", "products", "jobs", "sequences")]
    return own + ([url("balance", balance.pk), url("sheets", balance.pk)] if balance else [])


def test_a_line_is_built_from_nothing_on_its_pages(web):
    client = web("scheduler")
    client.post(url("line_add"), {"code": "N", "time_unit": "seconds", "shift_minutes": 60, "active": "on"})
    line = Line.objects.get()
    assert [client.get(page).status_code for page in pages(line)] == [200] * 5

    client.post(url("model", line.pk), {"code": "A", "units_per_shift": 90})
    client.post(url("element", line.pk), {"code": "a", "time": "30", "only_models": "a"})
    refused = client.post(url("element", line.pk), {"code": "b", "name": "Kept text", "time": 9, "predecessors": "z"})

    assert b"b follows z" in refused.content and b"Kept text" in refused.content
    assert client.get(url("line", line.pk)).context["form"].initial == {"cycle_time": 40, "operators": 1}
    assert (
        b"element a takes 30"
        in client.post(url("line", line.pk), {"goal": "stations", "cycle_time": 29, "seconds": 1}).content
    )
    line.refresh_from_db()
    model = line.product_models.get()
    kept = client.post(url("model", line.pk, model.pk), {"code": "A", "version": line.version, "delete": ""})
    assert b"still uses model A" in kept.content and line.product_models.exists()


def test_the_second_writer_is_told_what_changed_and_can_save_again(web, twelve):
    page = url("element", twelve.pk, twelve.elements.get(code="1").pk)
    web("manager").post(page, {"code": "1", "time": 2, "parts": "1", "version": twelve.version})

    stale = web("scheduler").post(page, {"code": "1", "time": 3, "version": twelve.version})

    assert b"manager: Changed element 1: time from 1.2 to 2." in stale.content
    web("scheduler").post(page, stale.context["form"].data.dict())
    assert twelve.elements.get(code="1").time == 3


def test_what_people_typed_stays_text_on_every_page(web, db):
    make.load(assembly_tasks="line,task,time,name,models,parts\n<i>L,<i>a,1,=1+1<i>,<i>m,<i>p\n<i>L,b,1,,n,")
    line, client = Line.objects.get(), web("scheduler")
    balance = in_use(line, 2)
    units = {f"model_{model.pk}": 2 for model in line.product_models.all()}
    day = client.post(url("sequences", line.pk), {"day": "2026-03-02", **units}).url

    for page in [url("lines"), day, url("moves", balance.pk) + "?element=<i>a", *pages(line, balance)]:
        content = client.get(page).content
        assert b"&lt;i&gt;" in content and b"<i>" not in content, page
    assert b"'=1+1" in b"".join(client.get(url("balance", balance.pk) + "?export=csv").streaming_content)


def test_station_sheets_list_each_stations_parts(web, mixed):
    make.item("BOLT", name="Hex bolt")

    content = web("viewer").get(url("sheets", in_use(mixed, 2).pk)).content.decode()

    assert content.count('class="card sheet"') == 2
    assert "4 × <b>BOLT</b> Hex bolt <small>(400 a shift)" in content


def test_a_line_that_is_short_of_plan_and_overdue_jobs_are_on_the_to_do_list(to_order, web):
    def counts():
        return [todo.count for todo in todos(make.user("scheduler"))]

    # One operator takes 92 minutes a unit, and six units a shift allow 75.
    in_use(to_order, 1)
    assert counts() == [1, 7]
    assert b"Short of plan" in web("viewer").get(url("lines") + "?sort=-efficiency").content
    in_use(to_order, 2)
    web("scheduler").post(url("sequences", to_order.pk), {"day": "2026-03-02", "count": 6})
    assert counts() == [0, 1]


@pytest.mark.parametrize("role", ["viewer", "buyer", "inspector"])
def test_only_schedulers_and_managers_change_anything(web, api, mixed, role):
    balance, client = in_use(mixed, 2), web(role)
    posts = [(url(name, balance.pk), {}) for name in ("move", "pin", "use", "stop", "delete")] + [
        (url("line", mixed.pk), {"goal": "cycle", "operators": 2, "seconds": 0}),
        (url("sequences", mixed.pk), {"day": "2026-03-02"}),
        (url("element", mixed.pk), {}),
        (url("line_edit", mixed.pk), {}),
    ]

    assert {client.get(page).status_code for page in pages(mixed, balance)} == {200}
    assert {client.post(*post).status_code for post in posts} == {403}
    assert api(role).post(f"{V1}lines/{mixed.pk}/balance/", {"operators": 2}).status_code == 403


def test_a_line_at_another_location_is_out_of_sight_and_reach(web, api, twelve):
    balance = in_use(twelve, 4)
    Line.objects.update(location=make.location("THERE"))
    outsider = make.user("scheduler", locations=[make.location("HERE")])

    assert {web(outsider).get(page).status_code for page in pages(twelve, balance)} == {404}
    for route in ("lines", "elements", "balances"):
        assert api(outsider).get(f"{V1}{route}/").json()["results"] == []
    assert api(outsider).post(f"{V1}jobs/", {"line": twelve.pk, "code": "J"}).status_code == 400
    assert api(outsider).post(f"{V1}lines/", {"code": "N", "location": "THERE"}).status_code == 403


def test_the_api_balances_moves_and_puts_in_use(api, twelve):
    client = api("scheduler")
    started = client.post(f"{V1}lines/{twelve.pk}/balance/", {"operators": 4}, format="json")
    assert (started.status_code, started.json()["searching"]) == (202, True)
    assert_line_feasible(twelve, started.json()["stations"], started.json()["cycle_time"])
    run_execute(started.json()["run"])
    route = f"{V1}balances/{started.json()['id']}/"

    best = client.get(route).json()

    assert (best["cycle_time"], best["lower_bound"], best["optimal"], best["searching"]) == (8.2, 8.2, True, False)
    assert_line_feasible(twelve, best["stations"], "8.2")
    assert [bool(m["refusal"]) for m in client.get(f"{route}moves/?element=1").json()] == [False, True, True, True]
    assert client.post(f"{route}move/", {"element": "1", "station": 2, "version": 2}).status_code == 400
    assert client.post(f"{route}use/", {"version": 1}).status_code == 409
    assert client.post(f"{route}use/", {"version": 2}).json()["in_use"]
    assert client.delete(f"{route}?version=3").status_code == 400 and Balance.objects.exists()
    for goal in {}, {"operators": 2, "cycle_time": 9}:
        assert client.post(f"{V1}lines/{twelve.pk}/balance/", goal, format="json").status_code == 400


def test_the_api_builds_and_sequences_a_line(api):
    client = api("scheduler")

    def post(route, **body):
        return client.post(f"{V1}{route}/", body, format="json")

    line = post("lines", code="N", units_per_shift=48).json()["id"]
    assert post("lines", code="n").status_code == 400
    assert post("options", line=line, feature="f", code="x", share=2).status_code == 400
    post("options", line=line, feature="f", code="x", share="0.5")
    element = post("elements", line=line, code="a", time=20, option="f").json()
    assert post("elements", line=line, code="A", time=1).status_code == 400
    for job, options in enumerate(["f=x", "f=x", "", ""]):
        assert post("jobs", line=line, code=f"J{job}", options=options).status_code == 201

    route = f"{V1}elements/{element['id']}/"
    assert client.patch(route, {"time": 30}, format="json").status_code == 400
    assert client.patch(route, {"time": 30, "version": element["version"]}, format="json").status_code == 200
    assert client.delete(f"{route}?version={element['version']}").status_code == 409
    assert client.get(f"{V1}lines/{line}/").json()["operators_needed"] == 1.5
    day = post(f"lines/{line}/sequence", day="2026-03-02", count=4).json()
    assert [unit["job"] for unit in day["units"]] == ["J0", "J2", "J1", "J3"]
    assert day["drift"] < day["unsequenced_drift"]
    assert client.delete(f"{V1}sequences/{day['id']}/").status_code == 204


def test_pins_that_only_the_search_can_rule_out_fail_the_run_and_say_why(web, db):
    # Each 6 needs a station of its own by station 3, where y leaves no room.
    rows = "P,a,6,,\nP,b,6,,\nP,c,6,,\nP,z,1,a b c,3\nP,y,5,,3"
    make.load(assembly_tasks=f"line,task,time,predecessors,station\n{rows}")
    client = web("scheduler")
    page = client.post(url("line", Line.objects.get().pk), {"goal": "stations", "cycle_time": 11, "seconds": 9}).url
    balance = Balance.objects.get()
    assert b"under way" in client.get(page).content and balance.stations == []

    run_execute(balance.run_id)

    assert b"No balance at this cycle time keeps to the pins" in client.get(page).content
    assert {client.get(own).status_code for own in pages(balance.line, balance)} == {200}
