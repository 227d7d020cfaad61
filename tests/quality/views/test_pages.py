import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from fillrate.demo import company, quality, trade
from fillrate.demo.context import Demo
from inventory.models import Hold, WorkCenter
from quality.models import Alert, Characteristic, Subgroup
from quality.selectors.capability import capability_report
from quality.services.alerts import alert_hold
from tests import make
from tests.quality.build import add, characteristic, monitored, studied

pytestmark = pytest.mark.django_db


def enter(client, to, *readings, **more):
    typed = {f"reading_{number}": text for number, text in enumerate(readings, 1)}
    return client.post(f"/quality/entry/{to.pk}/", {"key": "k", **typed, **more}, headers={"HX-Request": "true"})


def pages_of(made):
    own = f"/quality/characteristics/{made.pk}/"
    return [own + tail for tail in ("", "?view=drift&back=1", "?export=csv", "capability/", "capability/?study=recent")]


def test_a_decimal_comma_is_a_decimal_and_a_retry_stores_one_subgroup(web):
    bore, client = monitored(), web("inspector")
    for _ in range(2):
        assert "In control" in enter(client, bore, "1,15", "1.14", "1,16").text
    assert [s.readings for s in Subgroup.objects.filter(phase="monitor")] == [[1.15, 1.14, 1.16]]


def test_a_blank_is_refused_with_the_rest_kept_and_zero_is_a_reading(web):
    runout, client = characteristic(), web("inspector")
    page = enter(client, runout, "0,7", "", "0").text
    assert "is blank" in page and 'value="0,7"' in page and not Subgroup.objects.exists()
    enter(client, runout, "0", "0", "0")
    assert Subgroup.objects.get().readings == [0, 0, 0]


def test_a_wild_reading_is_stored_only_when_that_very_reading_is_confirmed(web):
    bore, client = characteristic(lsl=1.1, usl=1.2), web("inspector")
    asked = enter(client, bore, "115", "1.15", "1.15")
    assert "115 is far outside" in asked.text
    enter(client, bore, "116", "1.15", "1.15", confirm=asked.context["form"].typed)
    assert not Subgroup.objects.exists()
    assert (
        "Out of specification" in enter(client, bore, "115", "1.15", "1.15", confirm=asked.context["form"].typed).text
    )


def test_a_study_is_set_up_cleaned_frozen_and_renewed_from_the_pages(web):
    manager = web("manager")
    values = {
        name: field.initial
        for name, field in manager.get("/quality/characteristics/new/").context["form"].fields.items()
    }
    values = {name: value for name, value in values.items() if value is not None}
    manager.post("/quality/characteristics/new/", values | {"code": "B", "subgroup_size": 2, "usl": "9,5"})
    bore = Characteristic.objects.get(usl=9.5)
    first, _, odd = [add(bore, low, low + 1).subgroup for low in (1, 2, 7)]
    manager.post(f"/quality/subgroups/{odd.pk}/exclude/", {"reason": "Cold"})
    manager.post(first.get_absolute_url(), {"reading_1": "3", "reading_2": "4", "reason": "Misread", "version": 1})
    assert "Misread" in manager.get(first.get_absolute_url()).text
    url, seen = bore.get_absolute_url(), {"version": bore.current_study().version}
    assert web("inspector").post(url + "freeze/", seen).status_code == 403
    manager.post(url + "freeze/", seen)
    manager.post(url + "new-study/", {"reason": "New tool"})
    assert list(bore.studies.values_list("number", "center")) == [(2, None), (1, 3)]


@pytest.mark.parametrize("chart", Characteristic.Chart.values)
def test_every_page_copes_with_no_data_and_with_no_variation(web, api, chart):
    made = characteristic(chart=chart, subgroup_size=1 if chart == "individuals" else 2, name="<b>x</b>", usl=5)
    client, readings = web("manager"), [0] * (2 if chart.startswith(("xbar", "median")) else 1)
    for count in (0, 2):
        for _ in range(count):
            add(made, *readings)
        for url in [*pages_of(made), f"/quality/entry/{made.pk}/", "/quality/"]:
            page = client.get(url)
            assert page.status_code == 200 and b"<b>x</b>" not in page.getvalue(), url
    assert api("viewer").get(f"/api/v1/characteristics/{made.pk}/capability/").json()["cpk"] is None


def test_another_locations_characteristic_is_out_of_reach(web, api):
    centre = WorkCenter.objects.create(code="W", location=make.location(), hours_per_week=40)
    bore = monitored(work_center=centre)
    verdict = add(bore, 1.19, 1.19, 1.19)
    far = make.user("inspector", locations=[make.location("FAR")])
    client, gauge = web(far), api(far)
    for url in [*pages_of(bore), verdict.alert.get_absolute_url(), verdict.subgroup.get_absolute_url()]:
        assert client.get(url).status_code == 404, url
    for url in ["/quality/", "/quality/entry/", "/quality/alerts/", "/search/?find=bor"]:
        assert "BORE" not in client.get(url).text, url
    assert gauge.get("/api/v1/subgroups/").json()["results"] == []
    assert gauge.post("/api/v1/subgroups/", {"characteristic": "BORE", "readings": [1, 1, 1]}).status_code == 403


def test_lists_keep_a_fixed_number_of_queries(web, api):
    where, client, reader = make.item_location(on_hand=9), web("manager"), api("viewer")
    routes = ["characteristics", "characteristics/due", "characteristics/ranking", "subgroups", "alerts", "holds"]

    def queries(codes):
        for code in codes:
            alert = add(studied(code, count=1, item=where.item), 1.21, 1.2, 1.2).alert
            alert_hold(user=None, alert=alert, location="MAIN", quantity=1)
        client.get("/quality/")  # Only what has changed is worked out.
        with CaptureQueriesContext(connection) as seen:
            for page in ("", "entry/", "alerts/", "holds/"):
                assert client.get(f"/quality/{page}").status_code == 200
            for route in routes:
                assert reader.get(f"/api/v1/{route}/").json()["results"]
        return len(seen)

    reader.get("/api/v1/runs/")  # Its first use is noted on the token.
    assert queries("A") == queries("BCD")


def test_the_demo_has_stable_drifting_and_incapable_processes(web):
    demo = Demo(timezone.localdate())
    for part in company, trade, quality:
        part.build(demo)
    by_code = {c.code: c for c in Characteristic.objects.all()}
    verdicts = {code: capability_report(c, c.current_study()).verdict for code, c in by_code.items()}

    assert {c.chart for c in by_code.values()} == set(Characteristic.Chart.values)
    assert (verdicts["BORE-25"], by_code["BORE-25"].alerts.count()) == ("Capable", 0)
    assert capability_report(by_code["RING-OD"], None).verdict == "Capable if stable"
    assert verdicts["SEAL-LIP"] == "Not capable"
    assert "EWMA" in " ".join(by_code["RING-OD"].alerts.filter(closed_at=None).first().findings)
    client = web("inspector")
    for url in [f"/quality/holds/{Hold.objects.first().pk}/", Alert.objects.first().get_absolute_url()]:
        assert client.get(url).status_code == 200


def test_the_link_to_the_item_leads_to_that_item_at_that_place(web):
    item = make.item("GAUGED")
    make.item_location("OTHER"), make.item_location("GAUGED", "AWAY")
    where = make.item_location("GAUGED", on_hand=5)
    centre = WorkCenter.objects.create(code="LATHE", location=where.location, hours_per_week=40)
    measured = characteristic(item=item, work_center=centre)
    hold = Hold.objects.create(item_location=where, quantity=1, reason="Burrs")
    for url in (measured.get_absolute_url(), reverse("quality:hold", args=[hold.pk])):
        assert f'<a href="{where.get_absolute_url()}">GAUGED</a>' in web("inspector").get(url).text
