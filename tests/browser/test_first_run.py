import csv
from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from common.methods.months import add_months
from common.services.users import setup_key
from tests import make
from tests.books import book


def test_from_an_empty_installation_through_a_messy_workbook_to_proposals(visit, tmp_path):
    months = [add_months(timezone.localdate(), at) for at in range(-12, 0)]
    path = book(
        tmp_path / "planning.xlsx",
        Sales=[["Sales by month"], [], ["Item", "Warehouse", *months], [" b-1", "main", *[40] * 12]],
        Parts=[["Part No.", "Description", "Ours costs"], ["B-1", "Hex bolt", "1,250"]],
        Warehouses=[["Warehouse", "Name"], ["MAIN", "Main store"]],
        Suppliers=[["Supplier", "Name"], ["V1", "Bolt works"]],
        Prices=[["Supplier", "Part", "Price", "Lead time (days)"], ["V1", "B-1", "$1.25", 14]],
        Inventory=[["Part", "Site", "Qty"], ["B-1", "MAIN", "(2)"]],
    )
    page = visit()
    page.goto(f"/setup/{setup_key()}/")
    page.get_by_label("Company name").fill("Bolts")
    page.get_by_label("Your username").fill("first")
    page.get_by_label("Password", exact=True).fill(make.PASSWORD)
    page.get_by_label("Password again").fill(make.PASSWORD)
    page.get_by_role("button", name="Create the admin").click()
    page.get_by_role("link", name="Import files").click()
    page.get_by_label("Files").set_input_files(path)

    page.get_by_label("Ours costs is read as").select_option("unit_cost")
    page.get_by_role("button", name="Check again").click()
    page.get_by_label("1.25, with a decimal comma").check()
    page.get_by_role("button", name="Check again").click()
    expect(page.get_by_text("12 new")).to_be_visible()
    page.get_by_role("button", name="Load", exact=True).click()
    page.get_by_role("link", name="Check the data's health").click()
    expect(page.get_by_role("link", name="Negative stock")).to_contain_text("Mend")
    page.get_by_role("link", name="Get started").click()
    page.get_by_role("button", name="Run the plan").click()
    page.get_by_role("link", name="See the result").click()

    expect(page.get_by_text("Hex bolt")).to_be_visible()
    assert [(line["source"], line["sku"]) for line in make.export("proposals")] == [("V1", "B-1")]
    assert make.export("items")[0]["unit_cost"] == "1.25"

    page.goto(f"/items/{make.item_location('B-1').pk}/")
    with page.expect_download() as download:
        page.get_by_title("Export this table as CSV").first.click()
    with download.value.path().open(encoding="utf-8-sig") as file:
        assert len(list(csv.reader(file))) > 1


def test_from_one_export_of_sales_to_an_approved_order_in_ten_steps(visit, tmp_path):
    end, rows = timezone.localdate() - timedelta(90), ["Invoice,Stock Code,Description,Qty,Invoice Date,Unit Price"]
    for week in range(40):
        day = f"{end - timedelta(weeks=week):%d %b %Y} 10:15"
        lines = ["K1,Kettle,5,{},20", "M2,Mug,12,{},4.5", "P,Postage,1,{},3", "D,Discount,-1,{},2"]
        rows += [f"{week},{line.format(day)}" for line in lines]
    (path := tmp_path / "export (3).csv").write_text("\n".join(rows))
    page = visit()
    page.goto(f"/setup/{setup_key()}/")

    def send(button, fields=()):
        for label, value in dict(fields).items():
            page.get_by_label(label, exact=True).fill(value)
        page.get_by_role("button", name=button, exact=True).click()

    def follow(link):
        page.get_by_role("link", name=link).click()

    admin = {
        "Company name": "Pots",
        "Your username": "first",
        "Password": make.PASSWORD,
        "Password again": make.PASSWORD,
    }
    steps = [
        lambda: send("Create the admin", admin),
        lambda: page.get_by_label("Your export").set_input_files(path),
        lambda: send("Load"),
        lambda: follow("Go on to the plan"),
        lambda: send("Run the plan", {"Usual lead time, days": "14", "Usual margin, % of the price": "40"}),
        lambda: follow("See the result"),
        lambda: follow("Name a vendor"),
        lambda: send("Name it and approve", {"Vendor": "Stoke Potteries"}),
    ]
    for step in steps:
        step()

    expect(page.get_by_text("Named Stoke Potteries for 2 lines. Approved")).to_be_visible()
    assert [(row["sku"], row["name"]) for row in make.export("items")] == [("K1", "Kettle"), ("M2", "Mug")]
    assert {row["sku"]: row["unit_cost"] for row in make.export("purchase_orders")} == {"K1": "12", "M2": "2.7"}
    assert {row["as_of"] for row in make.export("outlook")} == {str(end + timedelta(1))}
    page.goto("/data-health/")
    expect(page.get_by_role("link", name="Items with an assumed cost")).to_contain_text("Mend")
