"""Rows that would add up, but are totals, credits, other measures or the same thing again; and honest ones."""

import random
from decimal import Decimal

import openpyxl
import pytest
from django.core.management import CommandError
from django.db import transaction

from common.documents.tables import limits
from common.methods.errors import Refused
from common.services.imports import import_files
from inventory.models import Item, OrderLine, VendorItem
from tests import make


def sheet(header, rows):
    """Rows have semicolons between them."""
    return "\n".join([header, *rows.split(";")])


def sales(column, rows):
    """Each row is an item, a value of the column and a quantity, all on one day."""
    return sheet(f"Date,Item,{column},Qty", ";".join(f"2026-03-10,{row}" for row in rows.split(";")))


def demand():
    return {row["date"]: Decimal(row["quantity"]) for row in make.export("demand")}


@pytest.mark.parametrize(
    ("table", "text", "total"),
    [
        ("stock", sheet("Item,Bin,Qty", "TAP,R1,9;TAP,R2,4;TAP,Subtotal,13;NUT,R1,2;NUT,Subtotal,2"), 15),
        ("stock", sheet("Item,Lot,Qty", "TAP,All lots,13;TAP,L1,9;TAP,L2,4"), 13),
        (
            "stock",
            sheet("Item,Zone,Qty", "TAP,,7;TAP,a,3;TAP,b,4;NUT,,9;NUT,a,1;NUT,b,8;REEL,,6;REEL,a,2;REEL,b,4"),
            22,
        ),
        (
            "demand",
            sales("Client", "TAP,Ann,2;TAP,Ann,6;TAP,Ann Total,8;TAP,Bo,3;TAP,Bo Total,3;TAP,Grand Total,11"),
            11,
        ),
        ("demand", sales("Kunde", "TAP,a,3;TAP,b,4;TAP,Σ,7;NUT,a,1;NUT,c,8;NUT,Σ,9;REEL,b,2;REEL,c,4;REEL,Σ,6"), 22),
        ("demand", sheet("Item,Rep,Date,Qty", "TAP,Al,2026-03-02,3;TAP,Al,2026-03-03,4;TAP,Total,2026-03-31,7"), 7),
        ("demand", sheet("Item,Client,2026-01,2026-02", "TAP,Ann,1,2;TAP,Bo,3,;TAP,Result,4,2"), 6),
        ("demand", sales("Doc type", "TAP,Sales Invoice,9;TAP,Sales Credit Memo,2"), 7),
        ("demand", sales("Doc type", "TAP,Invoice,9;TAP,Credit note,-2"), 7),
        ("demand", sales("Is Return", "TAP,0,9;TAP,1,2"), 7),
        ("demand", sales("Activity", "TAP,Sale,9;TAP,Transfer out,20;TAP,Write-off,3;TAP,Refund,1"), 8),
        ("demand", sales("Status", "TAP,completed,9;TAP,wc-refunded,2;TAP,trash,4"), 9),
        ("demand", sales("Status", "TAP,completed,9;TAP,refunded,-2"), 7),
        ("demand", sheet("Item,Data,2026-01", "TAP,Sum of Units,3;TAP,Sum of Revenue,45"), 3),
        ("demand", sheet("Item,Scenario,2026-01", "TAP,Actual,3;TAP,Budget,5"), 3),
        ("stock", sheet("As of,Item,Bin,Qty", "30/03/2026,TAP,A,8;01/04/2026,TAP,B,5;01/04/2026,TAP,C,1"), 6),
        ("stock", sheet("Item,Qty", "TAP,4;NUT,not stocked"), 4),
        ("stock", sheet("Item,Figure,Qty", "TAP,On hand,9;TAP,Reserved,2;TAP,Available,7"), 9),
        ("demand", sheet("Item,Row,2026-01", "TAP,Sold,3;TAP,Receipts,40;TAP,Closing stock,37"), 3),
        ("demand", sales("Direction", "TAP,Out,3;TAP,In,40"), 3),
        # Honest, though they look alike.
        ("stock", sheet("Item,Bin,Qty", "TAP,A,10;TAP,B,5;TAP,C,15"), 30),
        ("stock", sheet("Item,Received,Qty", "TAP,2026-01-05,10;TAP,2026-02-05,5"), 15),
        ("stock", sheet("Item,Pallet,Qty", "TAP,1,48;TAP,2,48;NUT,3,60;NUT,4,60;REEL,5,9;REEL,6,9"), 234),
        (
            "stock",
            sheet("Item,Entry Type,Posting Date,Qty", "TAP,Purchase,2026-01-05,10;TAP,Transfer,2026-02-05,5"),
            15,
        ),
        ("stock", sheet("Item,UoM,Qty", "TAP,pcs,1;TAP,Each,2;HOSE,m,4"), 7),
        ("demand", sales("Client", "TAP,Total,4;NUT,Total,2;REEL,Total,1;TAP,Ann,3;NUT,All Saints,2"), 12),
        ("stock", sheet("Item,State,Qty", "TAP,Reserved,2;TAP,Available,7"), 9),
        ("demand", sheet("Item,Via,2026-01,2026-02", "TAP,Web,1,2;TAP,Shop,4,7;NUT,Web,3,2;NUT,Shop,6,9"), 34),
        ("demand", sales("Channel", "TAP,All,4;NUT,All,4"), 8),
        ("demand", sales("Payment type", "TAP,Cash sale,4;TAP,Transfer,2;TAP,Credit,1"), 7),
        ("demand", sales("Type", "TAP,Purchase,4;TAP,Refund,1"), 3),
        ("demand", sales("Order type", "TAP,Web,4;TAP,Phone,1"), 5),
        ("demand", sales("Order,Line,Delivery", "TAP,S1,1,D1,5;TAP,S1,1,D2,5;TAP,S1,2,D2,5"), 15),
    ],
)
def test_what_is_plain_needs_no_doubt(bring, table, text, total):
    outcome = bring(table, text)
    assert (outcome.totals.quantity, outcome.doubts) == (total, [])


@pytest.mark.parametrize(
    ("table", "text", "as_it_stands", "mended"),
    [
        ("stock", sheet("Item,Bin,Qty", "TAP,A,9;TAP,B,4;TAP,,13"), 26, 13),
        ("stock", sheet("Item,Bin,Qty", "TAP,A,9;TAP,B,4;TAP,Total,14"), 27, 13),
        ("demand", sales("Ref", "TAP,1,3;TAP,2,4;TAP,3,7;NUT,4,1;NUT,5,8;NUT,6,9;REEL,7,2;REEL,8,4;REEL,9,6"), 44, 22),
        ("stock", sheet("Item,Date,Qty", "TAP,2026-01-05,10;TAP,2026-02-05,5"), 15, 5),
        ("stock", sheet("Item,Supplier,Qty", "TAP,Oak,10;TAP,Elm,10;NUT,Oak,3"), 23, 13),
        ("stock", sheet("Item,Stock type,Qty", "TAP,Free,10;TAP,,1;TAP,Damaged,4"), 15, 11),
        ("stock", sheet("Item,Unit,Qty", "TAP,Case of 24,2;TAP,ea,5;NUT,dozen,1"), 8, 65),
        ("demand", sales("Movement type", "TAP,601,4;TAP,601,1;TAP,311,30"), 35, 5),
        ("demand", sales("Type", "TAP,Invoice,4;TAP,Sales Order,4"), 8, 4),
        ("demand", sales("Doc type", "TAP,F2,9;TAP,F2,1;TAP,Transfer,4;TAP,Return,-1"), 13, 9),
        ("stock", sheet("Item,Bin,Qty", "TAP,A,9;TAP,,9;NUT,A,2;NUT,,2;REEL,B,3;REEL,,3"), 28, 14),
        ("stock", sheet("Item,Figure,Qty", "TAP,On hand,9;TAP,Reserved,2"), 11, 9),
        ("stock", sheet("Item,Wat,Qty", "TAP,Aantal,2;TAP,Waarde,8.50;NUT,Aantal,5;NUT,Waarde,1.50"), 17, 7),
        ("demand", sheet("Item,Wat,2026-01,2026-02", "TAP,Omzet,4,8;TAP,Stuks,1,2;NUT,Omzet,9,6;NUT,Stuks,3,2"), 35, 8),
        ("demand", sales("Exported on", "TAP,2026-03-11,4;TAP,2026-03-12,5;NUT,2026-03-12,1"), 10, 6),
        ("demand", sales("Amount", "TAP,50.00,5;TAP,(20.00),2"), 7, 3),
        ("demand", sales("Invoice no", "TAP,1001,5;TAP,CN-17,2"), 7, 3),
        ("demand", sales("Order no,Line no,Parcel", "TAP,S1,1,a,6;TAP,S1,1,b,6;TAP,S2,1,c,6"), 18, 12),
    ],
)
def test_what_is_likely_is_doubted_and_its_first_remedy_mends_it(bring, table, text, as_it_stands, mended):
    with transaction.atomic():
        outcome = bring(table, text)
        transaction.set_rollback(True)
    assert (outcome.totals.quantity, len(outcome.doubts)) == (as_it_stands, 1)
    remedy = outcome.remedies[0]
    outcome = bring(table, text, **{remedy.topic: remedy.answer})
    assert (outcome.totals.quantity, outcome.doubts) == (mended, [])


def test_sums_by_chance_draw_no_doubt(bring):
    for seed in range(25):
        pick = random.Random(seed).choice
        rows = [
            f"{pick(['TAP', 'NUT', 'REEL'])},{pick(['Ann', 'Bo', 'Cy', 'Di', ''])},{pick(range(1, 7))}"
            for _ in range(pick([9, 12, 15]))
        ]
        outcome = bring("demand", sales("Client", ";".join(rows)))
        assert (outcome.totals.used, outcome.doubts) == (len(rows), [])


def test_a_telling_column_is_read_to_the_end_of_a_long_sheet(bring, monkeypatch):
    monkeypatch.setattr(limits, "ASIDE_CELLS", 10)
    text = sales("Note,Type", ";".join(["TAP,x,Invoice,1"] * 2100 + ["TAP,y,Credit note,100"]))
    assert bring("demand", text).totals.quantity == 2000
    assert bring("demand", text, only_note="x").totals.quantity == 2100


def test_only_takes_a_column_that_is_read_and_names_one_that_is_missing(bring):
    text = sheet("Item,Bin,Qty", "TAP,A,9;TAP,B,4;TAP,Returns,2")
    assert bring("stock", text, only_bin="a|b").totals.quantity == 13
    assert any("has no column 'bins'" in one.message for one in bring("stock", text, only_bins="a").warnings)


def test_a_remedy_is_an_option_of_the_command(company, tmp_path):
    (path := tmp_path / "demand.csv").write_text(sales("Mvt type", "TAP,Goods out,4;TAP,X9,30") + "\n")
    with pytest.raises(CommandError, match="give --only 'mvttype=Goods out'"):
        make.command("import", path, "--strict")
    make.command("import", path, "--strict", "--only", "Mvt type=goods out")
    assert demand() == {"2026-03-10": 4}


def test_stock_is_counted_once_as_was_said_though_some_rows_differ(bring):
    text = sheet("Item,Supplier,Qty", "TAP,Oak,10;TAP,Elm,10;NUT,Oak,3;NUT,Elm,4")
    assert bring("stock", text, repeats="skip").totals.quantity == 17


def test_subtotals_stay_out_when_blanks_are_filled_from_above(bring):
    text = sheet("Item,Warehouse,Qty", "TAP,YARD,6;,,2;,,8;NUT,YARD,3;,,3;,,11")
    assert bring("stock", text, blanks="above").totals.quantity == 11
    assert (
        bring("stock", sheet("Item,Warehouse,Qty", "TAP,YARD,6;,,6;NUT,YARD,3;,,4"), blanks="above").totals.quantity
        == 19
    )


def test_the_latest_of_unclear_dates_is_asked_for(bring):
    text = sheet("Snapshot,Item,Qty", "01/02/2026,TAP,8;02/01/2026,TAP,5")
    with pytest.raises(Refused, match="--dates dmy"):
        bring("stock", text, only_snapshot="latest")
    assert bring("stock", text, dates="dmy").totals.quantity == 8


def test_a_unit_that_is_the_items_own_is_left_alone(bring):
    Item.objects.filter(sku="TAP").update(unit="Box of 10")
    outcome = bring("stock", sheet("Item,UoM,Qty", "TAP,box of 10,3"), units="convert")
    assert (outcome.totals.quantity, outcome.doubts) == (3, [])
    assert "another unit" in bring("stock", sheet("Item,UoM,Qty", "TAP,kg,3")).doubts[0].message


def test_years_beside_or_above_the_months(bring):
    bring("demand", sheet("Item,Year,Jan,Feb", "TAP,2024,1,2;TAP,2025,3,"))
    bring("demand", sheet(",2022,2023,", "Item,Dec,Jan,Feb;TAP,4,5,6"))
    assert demand() == {"2022-12": 4, "2023-01": 5, "2023-02": 6, "2024-01": 1, "2024-02": 2, "2025-01": 3}
    assert "repeats a period" in bring("demand", sheet("Item,2026-01,2026-01", "NUT,2,30")).doubts[0].message


def test_a_price_for_many(bring):
    bring("vendor_items", sheet("Vendor,Item,Price,Per", 'OAK,TAP,62.00,"1,000";OAK,NUT,4.00,C;OAK,REEL,7.00,each'))
    assert sorted(VendorItem.objects.values_list("unit_cost", flat=True)) == [Decimal("0.04"), Decimal("0.062"), 7]
    assert bring("vendor_items", sheet("Vendor,Item,Price,Per", "OAK,TAP,62.00,1\xa0000")).unchanged == 1
    assert bring("vendor_items", sheet("Vendor,Item,Price,Per", "OAK,TAP,62.00,box of 5")).doubts
    bring("items", sheet("Item,Cost,Price/Unit", "TAP,6,10"))
    assert Item.objects.get(sku="TAP").unit_cost == 6


def test_what_is_still_open_of_an_order(bring):
    head = "PO,Vendor,Item,Due,Price,Qty Ordered"
    bring("purchase_orders", sheet(f"{head},Open Qty,UoM", "7,OAK,TAP,2027-02-01,24,9,2,Dozen"), units="convert")
    assert OrderLine.objects.values_list("quantity", "received_quantity", "unit_cost").get() == (108, 84, 2)
    assert bring("purchase_orders", sheet(f"{head},Qty Received,Open Qty", "7,OAK,TAP,2027-02-01,2,9,4,1")).doubts
    assert (
        "is no number"
        in bring(
            "purchase_orders", sheet(f"{head},Open Qty", "7,OAK,TAP,2027-02-01,2,9,1;7,OAK,NUT,2027-02-01,2,9,#N/A")
        )
        .doubts[0]
        .message
    )
    text = "PO;Vendor;Item;Due;Qty;Open Qty\n8;OAK;TAP;2027-02-01;2000;1.200"
    with pytest.raises(Refused, match="is ambiguous"):
        bring("purchase_orders", text)
    bring("purchase_orders", text, decimal="comma")
    assert OrderLine.objects.get(order__number="8").received_quantity == 800
    bring("customer_orders", sheet("Order,Item,Due,Qty Ordered,Remaining", "S1,TAP,2027-02-01,9,2"))
    assert make.export("customer_orders")[0]["shipped_quantity"] == "7"


def test_marks_end_the_lines_of_an_order(bring):
    rows = (
        "7,OAK,TAP,2027-02-01,9,,,;7,OAK,NUT,2027-02-01,9,L,,;7,OAK,REEL,2027-02-01,9,,X,;7,OAK,HOSE,2027-02-01,9,,,4"
    )
    header = "PO,Vendor,Item,Due,Qty,Deletion indicator,Delivery completed,Qty cancelled"
    assert [doubt.row for doubt in bring("purchase_orders", sheet(header, rows)).doubts] == [5]
    assert [row["status"] for row in make.export("purchase_orders")] == ["open", "cancelled", "closed", "open"]


def test_a_price_list_in_packs(bring):
    text = sheet("Vendor,Item,Price,MOQ,UoM", "OAK,TAP,30,2,Pack of 6")
    assert bring("vendor_items", text).doubts
    bring("vendor_items", text, units="convert")
    assert VendorItem.objects.values_list("unit_cost", "min_quantity").get() == (5, 12)


def test_weeks_and_days_of_the_same_sales(bring):
    by_week = sheet("Item,2026-W09,2026-W10,2026-W11", "TAP,20,20,20")
    by_day = sheet("Item,Date,Qty", "TAP,2026-03-10,12;TAP,2026-03-13,8")
    bring("demand", by_week)
    assert not bring("demand", by_day, weeks="replace").doubts
    assert demand() == {"2026-02-23": 20, "2026-03-02": 20, "2026-03-10": 12, "2026-03-13": 8}
    assert not bring("demand", by_week).doubts
    assert demand() == {"2026-02-23": 20, "2026-03-02": 20, "2026-03-09": 20}
    assert "would count twice" in bring("demand", by_day).doubts[0].message
    mondays = sheet("Item,Date,Qty", "TAP,2026-02-23,20;TAP,2026-03-02,20;TAP,2026-03-09,20")
    assert "seems to hold weeks" in bring("demand", mondays).doubts[0].message
    bring("demand", sheet("Item,Date,Qty", "TAP,2026-01,70;TAP,2026-03-09,20"))
    assert demand()["2026-03-13"] == 8


def test_what_a_later_file_lowers_or_leaves_is_said(bring, tmp_path):
    bring("demand", sheet("Item,Date,Qty", "TAP,2026-03-10,12;TAP,2026-03-11,8;TAP,2026-03-12,8"))
    (doubt,) = bring("demand", sheet("Item,Date,Qty", "TAP,2026-03-10,2;TAP,2026-03-13,8")).doubts
    assert "from 12 to 2" in doubt.message
    (path := tmp_path / "demand.csv").write_text(sheet("Item,Date,Qty", "TAP,2026-03-10,2;TAP,2026-03-12,8;"))
    (outcome,) = import_files(user=None, paths=[path], replace=True)
    assert any("no row for 1 date" in one.message and "11 Mar" in one.message for one in outcome.warnings)


def test_saved_answers_hold_from_night_to_night(company, tmp_path):
    def night(header, rows, *options):
        (path := tmp_path / "demand.csv").write_text(sheet(header, rows) + "\n")
        make.command("import", path, "--strict", *options)

    answers = "--column", "Ours=sku", "--dates", "dmy", "--negatives", "sales", "--save-answers"
    night("Ours,Day,Qty", "TAP,03/02/2026,-5", *answers)
    night("Ours,Day,Qty", "TAP,04/02/2026,1")
    night("Ours,Day,Qty,Rep", "TAP,05/02/2026,-2,Al", "--save-answers")
    night("Ours,Day,Qty,Rep", "TAP,06/02/2026,-3,Al")
    assert demand() == {"2026-02-03": 5, "2026-02-04": -1, "2026-02-05": 2, "2026-02-06": 3}
    with pytest.raises(CommandError, match="was said to have the day first, but holds '02/13/2026'"):
        night("Ours,Day,Qty", "TAP,02/09/2026,-1;TAP,02/13/2026,-1")


def test_other_figures_show_the_decimal_mark(bring):
    assert bring("demand", sales("Unit price", 'TAP,2.50,"1,400"')).totals.quantity == 1400


def test_a_hidden_row_is_named(company, tmp_path):
    book = openpyxl.Workbook()
    for row in (["sku", "on_hand"], ["TAP", 1], ["NUT", 2]):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = True
    book.save(tmp_path / "stock.xlsx")
    (outcome,) = import_files(user=None, paths=[tmp_path / "stock.xlsx"])
    assert [one.row for one in outcome.warnings if "hidden" in one.message] == [3]
