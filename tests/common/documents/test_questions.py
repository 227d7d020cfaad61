"""What is converted, what is asked and what is doubted."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.management import CommandError
from django.utils import timezone

from common.documents.tables.conventions import Ambiguous, interpret
from common.documents.tables.periods import with_years
from common.methods.errors import Refused
from common.services.imports import import_files
from inventory.methods.charges import is_charge
from inventory.models import Item, ItemLocation
from tests import make

TODAY = date(2026, 10, 7)
SALES = "sku,date,quantity\n"


def demand():
    return {row["date"]: Decimal(row["quantity"]) for row in make.export("demand")}


@pytest.mark.parametrize(
    ("header", "cell", "days"),
    [
        ("Lead time (weeks)", "3", 21),
        ("lead_time_wks", "1.5", 11),
        ("Lead Time in days", "9", 9),
        ("Lead time [months]", "2", 60),
        ("Lead time (working days)", "10", 14),
        ("Lead time", "2 weeks", 14),
        ("Lead time (weeks)", "5 days", 5),
    ],
)
def test_units_are_converted(bring, header, cell, days):
    bring("items", f"sku,{header}\nTAP,{cell}")
    assert Item.objects.get(sku="TAP").lead_time_days == days


@pytest.mark.parametrize("cell", ["2-3 weeks", "5 boxes", "weeks"])
def test_what_is_no_amount_of_a_unit_is_refused(bring, cell):
    with pytest.raises(Refused, match=f"'{cell}' is not a number"):
        bring("items", f"sku,Lead time\nTAP,{cell}")


def test_a_percent_sign_in_the_header(bring):
    bring("item_locations", "sku,Service level (%)\nTAP,97.5\nNUT,90%")
    assert sorted(ItemLocation.objects.values_list("service_target", flat=True)) == [Decimal("0.9"), Decimal("0.975")]
    with pytest.raises(Refused, match=r"0.95% \(--percent percent\) or 95%"):
        bring("item_locations", "sku,Service level (%)\nTAP,0.95")


def test_a_name_stands_for_its_code_unless_two_have_it(bring):
    bring("stock", "sku,location,on_hand\nTAP,the  YARD,12 pcs")
    assert make.export("stock")[0]["location"] == "YARD"
    make.location("DOCK", name="The yard")
    with pytest.raises(Refused, match="is the name of DOCK and YARD"):
        bring("stock", "sku,location,on_hand\nTAP,The yard,1")
    with pytest.raises(Refused, match="column location: this required column is missing"):
        bring("stock", "sku,on_hand\nTAP,1")
    assert bring("stock", "sku,on_hand\nTAP,1", every_location="dock").new == 1


def test_a_short_year_may_come_first():
    def read(*cells):
        return interpret("dates", cells, "", comma_separated=True, today=TODAY)

    with pytest.raises(Ambiguous) as doubt:
        read("26-02-17", "25-12-30")
    assert doubt.value.likely == "ymd"
    assert [day.year for day in read("17-02-26", "30-12-25", "02-01-26")] == [2026, 2025, 2026]
    assert read("25/09/26")[0].date() == date(2026, 9, 25)


@pytest.mark.parametrize(
    ("headers", "first", "last"),
    [
        (["Dec 22", "Dec 29", "Jan 05"], date(2025, 12, 22), date(2026, 1, 5)),
        (["28-Sep", "21-Sep", "14-Sep"], date(2026, 9, 28), date(2026, 9, 14)),
        (["Wk 52", "Wk 1"], date(2025, 12, 22), date(2025, 12, 29)),
        (["Oct", "Nov"], date(2025, 10, 1), date(2025, 11, 1)),
    ],
)
def test_headers_without_a_year_are_asked_about(headers, first, last):
    with pytest.raises(Ambiguous):
        with_years(headers, {}, TODAY)
    days = with_years(headers, {"year": "recent"}, TODAY)
    assert (days[0], days[-1]) == (first, last)
    assert with_years(headers, {"year": "2020"}, TODAY)[0].year == 2020


@pytest.mark.parametrize("headers", [["Nov 23", "Dec 23", "Jan 24"], ["Sep 26"], ["Mar-25", "Jun-25"]])
def test_months_with_a_short_year_are_not(headers):
    assert with_years(headers, {}, TODAY) is None


def test_numbered_periods(bring):
    bring("demand", "sku,202512,202513,202514\nTAP,1,2,3")
    assert demand() == {"2025-03-17": 1, "2025-03-24": 2, "2025-03-31": 3}
    assert bring("demand", "sku,202401,202402\nNUT,1,2").totals.last == date(2024, 2, 29)
    assert bring("demand", "sku,week,quantity\nHOSE,202402,2").totals.first == date(2024, 1, 8)


def test_issues_as_negatives_are_asked_about_and_the_answer_can_be_saved(company, tmp_path):
    (path := tmp_path / "demand.csv").write_text("Material;Posting Date;Menge\nTAP;15.01.2026;8-\nTAP;15.02.2026;6-\n")
    with pytest.raises(CommandError, match=r"column Menge: '-8' is negative.*--negatives sales, likely"):
        make.command("import", path)
    make.command("import", path, "--negatives", "sales")
    path.write_text(path.read_text().replace("TAP", "NUT"))
    with pytest.raises(CommandError, match="is negative"):
        make.command("import", path)
    make.command("import", path, "--negatives", "sales", "--save-answers")
    path.write_text("Material;Posting Date;Menge\nHOSE;15.03.2026;5-\n")
    make.command("import", path)
    assert demand() == {"2026-01-15": 8, "2026-02-15": 6, "2026-03-15": 5}


def test_receipts_among_issues_and_a_day_of_returns(bring):
    bring("demand", SALES + "TAP,2026-01-05,-4\nTAP,2026-01-06,100\nTAP,2026-01-07,-3", negatives="issues")
    (doubt,) = bring("demand", SALES + "TAP,2026-01-08,-1").doubts
    assert "taken as returns" in doubt.message
    assert demand() == {"2026-01-05": 4, "2026-01-07": 3, "2026-01-08": -1}


def test_sales_that_are_money(bring):
    make.item("TAP", unit_price=Decimal("4.25"))
    assert bring("demand", "Item,Date,Sales,Qty Invoiced\nTAP,2026-01-05,8.50,2").totals.quantity == 2
    assert bring("demand", "Item,Date,Sales\nTAP,2026-01-05,7").totals.quantity == 7
    with pytest.raises(Refused, match="looks like money"):
        bring("demand", "Item,Date,Sales\nTAP,2026-01-05,12.75")
    assert bring("demand", "Item,Date,Sales\nTAP,2026-01-05,12.75", money="value").totals.quantity == 3


def test_history_in_the_future_is_doubted(bring):
    text = SALES + f"TAP,2026-01-05,1\nTAP,{timezone.localdate() + timedelta(40)},2\nTAP,1901-01-01,4"
    assert bring("demand", text, strays="skip").totals.quantity == 1
    assert [doubt.row for doubt in bring("demand", text).doubts] == [3, 4]


def test_implausible_amounts_are_doubted(bring, tmp_path):
    months = [f"TAP,2026-0{month}" for month in range(1, 6)]
    assert not bring("demand", SALES + "\n".join(f"{row},10" for row in months)).doubts
    assert not (next_month := bring("demand", SALES + "TAP,2026-06,30")).doubts
    assert (next_month.totals.months, next_month.totals.stored_months["2026-05"]) == ({"2026-06": 30}, 10)
    assert "no stored month of these items has over 30" in bring("demand", SALES + "TAP,2026-07,3000").doubts[0].message
    scanned = SALES + "\n".join(f"NUT,2026-01-0{day},{4006381333 if day == 3 else 2}" for day in range(1, 7))
    assert [doubt.row for doubt in bring("demand", scanned).doubts] == [4]
    assert not bring("stock", "sku,on_hand\nTAP,40\nNUT,60").doubts + bring("stock", "sku,on_hand\nTAP,0").doubts
    (path := tmp_path / "stock.csv").write_text("sku,on_hand\nNUT,60000\n")
    with pytest.raises(CommandError, match="takes stock from 60 to 60,000"):
        make.command("import", path, "--strict")


def test_two_files_of_one_import(company, tmp_path):
    def load(name, *texts):
        paths = [tmp_path / str(at) / f"{name}.csv" for at in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.parent.mkdir(exist_ok=True)
            path.write_text(text + "\n")
        return import_files(user=None, paths=paths)

    for _ in range(2):
        load(
            "demand",
            *(SALES + rows for rows in ("TAP,2026-01-05,1\nTAP,2026-01-06,8", "tap,2026-01-05,2", "TAP,2026-01-05,4")),
        )
        assert demand() == {"2026-01-05": 7, "2026-01-06": 8}
    load("items", "sku,name,unit_cost\nTAP,Tap,1", "sku,name,weight\nTAP,Tap,2")
    with pytest.raises(Refused, match=r"row 3: names the same record as row 2 of .*items\.csv, with other values"):
        load("items", "sku,unit_cost\nTAP,1", "sku,unit_cost\nNUT,1\ntap,2")


def test_charges_are_told_from_goods():
    assert all(map(is_charge, ["POSTAGE", "Shipping & handling", "10% discount", "Next day carriage", "Gift card"]))
    assert not any(map(is_charge, ["Carriage bolt M8", "Shipping box", "Fence post", "Manual pump", "Card", ""]))


def test_unknown_items_are_offered_and_a_stored_charge_is_kept(bring):
    make.item("FREIGHT")
    text = "sku,name,2026-01\nFREIGHT,Freight,1\nN1,Nozzle,2\nN2,Rose,4\nD,Discount,8"
    with pytest.raises(Refused, match="To add these 2 items, give --unknown add"):
        bring("demand", text)
    with pytest.raises(Refused, match="is not a known item"):
        bring("demand", text, unknown="first")
    assert bring("demand", text, unknown="skip").totals.quantity == 1
    assert (bring("demand", text, unknown="add").added, Item.objects.get(sku="N2").name) == ({"items": 2}, "Rose")


def test_a_row_of_stock_that_nothing_tells_from_another_is_doubted(bring):
    assert not bring("stock", "sku,on_hand,Rack\nTAP,5,1\nTAP,5,2").doubts
    assert "is just like row 2" in bring("stock", "sku,on_hand\nTAP,5\nTAP,5").doubts[0].message
