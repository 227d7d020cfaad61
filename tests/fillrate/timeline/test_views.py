"""Every page, route and export shows the one projection."""

import html
import io
import json
import re

import pytest
from django.core import mail
from openpyxl import load_workbook

from common.methods.wording import dated
from inventory.models import Vendor
from replenishment.models import Proposal
from replenishment.services.approval import proposals_approve
from tests import make
from tests.fillrate.timeline.conftest import booked, day, exported, on_order, stocked
from tests.replenishment.conftest import run_plan, versions


def test_the_list_the_chart_the_worklist_and_the_export_agree_to_the_day(web, api):
    where = stocked(on_hand=95)
    line = on_order(where, 40, 4)
    booked(where, 30, 6, extra=True)
    run_plan()
    # 95 + 40 − 30 last ten days and a half.
    page = web("viewer").get(where.get_absolute_url()).text
    chart = next(
        one
        for text in re.findall(r'data-chart="(.*?)"', page)
        if "Projected" in (one := json.loads(html.unescape(text)))["description"]
    )
    listed = api("viewer").get(f"/api/v1/timelines/{where.pk}/").json()
    assert chart["series"][0]["values"][9:11] == [5, -5]
    assert next(one["day"] for one in listed["lines"] if one["balance"] < 0) == listed["runs_out_on"] == str(day(10))
    assert f"<span>Runs out</span><b>{dated(day(10))}</b>" in page
    assert Proposal.objects.get().runs_out_on == day(10) and exported("outlook", "runs_out_on") == [(10,)]
    assert [(one["what"], one["quantity"], one["balance"]) for one in listed["lines"][:5]] == [
        ("Stock", 95, 95),
        ("Forecast", -40, 55),
        ("Purchase P1 line 1", 40, 95),
        ("Forecast", -20, 75),
        ("Customer order SO1 line 1", -30, 45),
    ]
    assert f'<a href="{line.order.get_absolute_url()}">Purchase P1 line 1</a>' in page
    for grain, balances in (("week", [35, -35]), ("month", [-105, -405])):
        lines = api("viewer").get(f"/api/v1/timelines/{where.pk}/?by={grain}").json()["lines"]
        assert [one["balance"] for one in lines[:2]] == balances
        assert f"{grain.capitalize()} from" in web("viewer").get(f"{where.get_absolute_url()}?by={grain}").text


@pytest.fixture
def year():
    """A is bought by order point, 200 every 20 days from today. B is bought by MRP for one order."""
    make.location(working_days="1234567")
    stocked(on_hand=170)
    make.item("B", category="Spares")
    booked(stocked("B", daily=0, planning="mrp"), 8, 60)
    make.terms("ELSE", "W", unit_cost=1, lead_time_days=1)
    booked(make.item_location("ELSE"), 3, 30, "SO2")
    run_plan()


def test_the_purchase_plan_has_a_year_of_both_rules_and_loses_what_is_ordered(year, web, api):
    plan = exported("purchase_plan", "sku", "order_on", "due_on", "quantity", "value")
    assert [row for row in plan if row[0] == "A"] == [("A", at, at + 14, 200, 1000) for at in range(0, 365, 20)]
    assert ("B", 46, 60, 8, 40) in plan
    assert api("viewer").get("/api/v1/purchase-plan/?category=spares").json()["count"] == 1
    assert "$19,043" in web("viewer").get("/purchase-plan/").text
    assert "Spares" in web("viewer").get("/purchase-plan/?by=category").text
    proposals_approve(user=make.user("buyer"), versions=versions())
    assert "$18,040" in web("viewer").get("/purchase-plan/?vendor=V&by=item&show=quantity").text


def test_a_vendor_is_sent_its_own_quantities_by_month_of_delivery(year, api, settings):
    settings.EMAIL_CONFIGURED = True
    Vendor.objects.filter(code="V").update(email="sales@vendor.example")
    assert api("buyer").post("/api/v1/purchase-plan/send/", {"vendor": "V"}).json() == {"to": "sales@vendor.example"}
    header, *rows = load_workbook(io.BytesIO(mail.outbox[0].attachments[0][1])).active.values
    assert header[3:6] == ("Oct 2027", "Nov 2027", "Dec 2027")
    assert [(row[0], *row[3:6], row[-1]) for row in rows] == [("A", 200, 200, 400, 3800), ("B", 0, 0, 8, 8)]


def test_the_rules_about_dates_are_set_on_a_page_and_by_the_api(web, api):
    days = {"consume_back_days": 1, "consume_forward_days": 2, "doubt_days": 3, "expedite_days": 4, "defer_days": 5}
    assert web("manager").post("/orders/advice/rules/", days).status_code == 302
    assert api("manager").post("/api/v1/date-rules/", {"doubt_days": 30}).json() == days | {"doubt_days": 30}
    assert api("manager").post("/api/v1/date-rules/", {"consume_back_days": 93}).status_code == 400
