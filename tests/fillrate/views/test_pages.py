"""What the daily pages say about a plan of old data, whose one part MRP needs at once."""

from datetime import date

import pytest
from django.utils import timezone

from assembly.models import Line
from common.models import Run
from replenishment.models import Proposal, Replay
from replenishment.views.analysis import replay_start
from tests import make

AS_OF = date(2014, 7, 1)


@pytest.fixture
def part(transactional_db):
    make.load(
        locations="code\nX",
        vendors="code\nV",
        items="sku,source,unit_cost,lead_time_days\nBIKE,make,9,0\nPAINT,buy,1,",
        vendor_items="vendor,sku,unit_cost,lead_time_days\nV,PAINT,1,15",
        bom="parent,component,quantity\nBIKE,PAINT,1",
        customer_orders="order,sku,location,quantity,due_on\nC,BIKE,X,5,2014-07-02",
    )
    make.history(make.item_location("SPARE", "X", on_hand=500), [10] * 12, AS_OF)
    make.command("plan", "--as-of", AS_OF)
    return Proposal.objects.get(kind="buy")


def test_a_part_needed_within_its_lead_time_is_urgent_and_stays_so_when_edited(part, web):
    assert (part.runs_out_on, part.due_on) == (date(2014, 7, 2), date(2014, 7, 16))
    Proposal.objects.filter(pk=part.pk).update(edited=True)
    make.command("plan", "--as-of", AS_OF)
    assert "PAINT" in web("buyer").get("/proposals/?show=urgent").text


def test_pages_show_an_old_plan_as_of_its_own_date(part, web):
    client, item_page = web("buyer"), make.item_location("SPARE", "X").get_absolute_url()
    labels = client.get(item_page).context["forecast"].labels
    assert (labels[0], labels[12]) == ("Jul 2013", "Jul 2014")
    assert client.get("/items/?q=PAINT").context["table"].rows[0].get_cell("order_point") == "–"
    for url in ("/", "/proposals/", item_page):
        assert "The plan in use is as of 1 Jul 2014" in client.get(url).text
    make.command("plan", "--as-of", timezone.localdate())
    assert "The plan in use" not in client.get("/").text


def test_a_plan_warns_once_a_whole_month_of_demand_is_missing(part, web):
    make.command("plan", "--as-of", "2014-07-31")
    assert Run.objects.first().warnings == []
    make.command("plan", "--as-of", "2014-08-01")
    (warning,) = Run.objects.first().warnings
    assert "after June 2014" in warning and "plan as of 1 Jul 2014" in warning
    assert warning in web("buyer").get("/proposals/").text


def test_a_replay_ends_where_an_old_plan_starts(part):
    replay_start(make.user("manager"), months=3)
    assert Replay.objects.get().report["as_of"] == "2014-07-01"


def test_filters_have_names_for_a_screen_reader(web):
    client, line = web("admin"), Line.objects.create(code="L")
    for url in ("/proposals/", "/orders/", "/mps/", "/quality/alerts/", f"/assembly/{line.pk}/jobs/"):
        page = client.get(url).text
        assert '<span class="sr">' in page and "[invalid name]" not in page
