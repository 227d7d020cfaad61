from datetime import date
from decimal import Decimal

import pytest

from fillrate.selectors.data_health import BY_NAME
from inventory.models import Item, Vendor
from inventory.selectors.gaps import history_end
from tests import make

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(autouse=True)
def sales():
    rows = "\n".join(f"{sku},2025-{month:02},30" for sku in "ABC" for month in range(1, 13))
    items = "sku,unit_price,unit_cost,lead_time_days\nA,10,,\nB,,,\nC,10,7,3"
    make.load(locations="code\nX", items=items, demand=f"sku,date,quantity\n{rows}")


def assumed():
    names = [name for name in BY_NAME if name.startswith("assumed")]
    return ["".join(row.item.sku for row in BY_NAME[name].rows(make.user("admin"))) for name in names]


def test_only_what_is_lacking_is_assumed_and_it_is_listed_until_it_is_replaced(api, web):
    said = {"lead_time_days": 14, "margin": 0.35, "unit_cost": 2}
    assert api("admin").post("/api/v1/assumptions/", said | {"margin": 35}).status_code == 400
    assert api("admin").post("/api/v1/assumptions/", said).json() == {"assumed": 7, "as_of": "2026-01-01"}
    assert list(Item.objects.values_list("unit_cost", "lead_time_days")) == [(Decimal("6.5"), 14), (2, 14), (7, 3)]
    assert assumed() == ["AB", "AB", "ABC"]
    assert "margin of 35%" in web("admin").get("/data-health/assumed-cost/?q=A").text
    make.load(items=make.command("export", "items"))
    assert assumed() == ["AB", "AB", "ABC"]
    make.load(items="sku,lead_time_days\nA,14")
    make.terms("B", unit_cost=3)
    make.item_location("C", "X", on_hand=4)
    assert assumed() == ["A", "B", "AB"]
    make.item("A", unit_cost=6)
    make.load(stock="sku,on_hand\nA,1")
    assert assumed() == ["", "B", ""]


def test_the_history_ends_no_later_than_today():
    assert history_end(date(2025, 12, 9)) == date(2025, 12, 9)


def test_a_named_vendor_stays_for_later_plans(api, web):
    web("admin").post("/start/", {"lead_time_days": 14, "margin": 40, "unit_cost": 2, "as_of": "2026-01-01"})
    limited, url = api(make.user("buyer", "junior", limit=100)), "/api/v1/proposals/name-vendor/"
    lines = [{"id": row["id"], "version": row["version"]} for row in make.export("proposals")]
    asked = {"proposals": lines[:2], "vendor": "Elm Supply"}
    assert limited.post(url, asked).status_code == 400
    assert limited.post(url, asked | {"add": True}).status_code == 403
    assert not Vendor.objects.exists()
    assert api("buyer").post(url, asked | {"add": True}).status_code == 200
    assert limited.post(url, asked).status_code == 409
    assert limited.post(url, {"proposals": lines[2:], "vendor": "elm supply", "lead_time_days": 21}).status_code == 200
    make.command("plan", "--as-of", "2026-01-02")
    assert [row["source"] for row in make.export("proposals")] == ["Elm Supply"] * 3
    assert sorted(row["lead_time_days"] for row in make.export("vendor_items")) == ["", "", "21"]
