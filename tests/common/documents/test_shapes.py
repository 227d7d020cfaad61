"""The layouts that reports and other systems' exports have."""

import csv
import io
from datetime import date

import pytest

from common.methods.errors import Refused
from inventory.models import Item, Vendor
from tests import make


def table(name, *columns):
    return sorted(tuple(row[column] for column in columns) for row in make.export(name))


def passed(outcome):
    return {reason.split(" (")[0]: one.rows for reason, one in outcome.totals.passed.items()}


@pytest.fixture(params=["csv", "xlsx"])
def either(request, bring):
    """Loads CSV text as it is, and as a workbook."""
    return lambda name, text, **answers: bring(
        name, text if request.param == "csv" else list(csv.reader(io.StringIO(text))), **answers
    )


def test_a_list_in_groups_has_only_its_records(either):
    text = """Part,Description,Cost
Pumps,,
P1,Bilge pump,30
P2,Total loss pump,5
Total Pumps,,35
Spares,,
TOTAL,Oil of that name,2
-----,-----,-----
Sub-total,,2
Grand Total,,37
Page 1 of 1,,
Generated on 3 March 2026,,"""
    outcome = either("items", text)
    assert set(Item.objects.exclude(unit_cost=None).values_list("sku", flat=True)) == {"P1", "P2", "TOTAL"}
    assert outcome.new == 3
    assert (passed(outcome)["totals"], passed(outcome)["headings and notes"]) == ([5, 9, 10], [2, 6])


def test_a_record_called_total_is_a_record(bring):
    bring("vendors", "code,name\nBP,BP\nTOTAL,Total Energies")
    outcome = bring("vendor_items", "vendor,sku,unit_cost\nBP,TAP,3\nTOTAL,00750,4")
    assert (Vendor.objects.count(), outcome.new) == (3, 2)


def test_a_framed_list_over_two_pages(bring):
    page = "04.03.2026   Stock overview   {}\n" + "-" * 30 + "\n|Material|Plant|Unrestricted|BUn|\n|" + "-" * 28 + "|\n"
    rows = "|HOSE    |YARD |  2.000,500 |M  |\n|*       |YARD |  2.000,500 |M  |\n", "|TAP     |YARD |      3,000-|PC |"
    outcome = bring("stock", page.format(1) + rows[0] + "\f" + page.format(2) + rows[1])
    assert table("stock", "sku", "on_hand") == [("HOSE", "2000.5"), ("TAP", "-3")]
    assert str(outcome.totals.quantity.normalize()) == "1997.5"


@pytest.mark.parametrize(
    "text",
    [
        ",Type,Date,Qty\nParts,,,\nHOSE (20 m),,,\n,Invoice,2026-03-04,3\n,Credit,2026-03-05,-1\n"
        "Total HOSE (20 m),,,2\nTAP,,,\n,Invoice,2026-03-04,7\nTotal for TAP,,,7\nTOTAL,,,9",
        "Item,Date,Qty\nHOSE,,\n,2026-03-04,3\n,2026-03-05,-1\nTAP,,\n,2026-03-04,7\nTAP Total,,7",
        "Date,Qty\nItem: HOSE,\n2026-03-04,3\n2026-03-05,-1\nItem: TAP,\n2026-03-04,7",
        "Item,Site,Date,Qty\nHOSE,YARD,2026-03-04,3\n,,2026-03-05,-1\nHOSE Total,,,2\nTAP,YARD,2026-03-04,7\n,,,9",
    ],
    ids=["headings apart", "headings in the column", "captions", "pivot"],
)
def test_grouped_reports(either, text):
    either("demand", text)
    expected = [("HOSE", "2026-03-04", "3"), ("HOSE", "2026-03-05", "-1"), ("TAP", "2026-03-04", "7")]
    assert table("demand", "sku", "date", "quantity") == expected


def test_a_row_after_its_groups_total_has_no_item(bring):
    with pytest.raises(Refused, match="row 5, column sku: is required but empty"):
        bring("demand", ",Date,Qty\nTAP,,\n,2026-03-04,3\nTotal TAP,,3\n,2026-03-05,1")


def test_an_orders_lines_continue_its_first_row(either):
    text = """Order Reference,Vendor,Expected Arrival,Order Lines/Product,Order Lines/Quantity,Status
P1,Oakley Fittings,2027-02-01 09:00:00,[HOSE] Garden hose,10,Purchase Order
,,,[TAP] Brass tap,5,
P2,Oakley Fittings,2027-03-01 09:00:00,[NUT] Wing nut,1,RFQ
,,,[TAP] Brass tap,2,
P3,Oakley Fittings,2027-04-01 09:00:00,[NUT] Wing nut,4,Cancelled
,,,[TAP] Brass tap,6,"""
    outcome = either("purchase_orders", text)
    assert table("purchase_orders", "order", "sku", "due_on", "status") == [
        ("P1", "HOSE", "2027-02-01", "open"),
        ("P1", "TAP", "2027-02-01", "open"),
        ("P3", "NUT", "2027-04-01", "cancelled"),
        ("P3", "TAP", "2027-04-01", "cancelled"),
    ]
    assert list(passed(outcome).values()) == [[4, 5]]


def test_one_empty_cell_is_a_mistake_until_it_is_said_to_continue(bring):
    text = "sku,location,date,quantity\nTAP,YARD,2026-01,1\n,YARD,2026-02,2"
    with pytest.raises(Refused, match=r"(?s)row 3, column sku: is required but empty.*--blanks above.*--blanks skip"):
        bring("demand", text)
    assert bring("demand", text, blanks="skip").new == 1
    assert bring("demand", text, blanks="above").totals.quantity == 3


def test_a_shops_orders(either, settings):
    settings.TIME_ZONE = "America/Chicago"
    text = """Name,Status,Total,Created at,Lineitem quantity,Lineitem name,Lineitem price,Lineitem sku,Cancelled at
#1,paid,9,2026-03-31 23:30:00 -0700,2,Tap,4.50,TAP,
#1,,,2026-03-31 23:30:00 -0700,1,Sprayer,12.00,SPRAY,
#1,,,2026-03-31 23:30:00 -0700,1,Tip,1.00,,
#2,refunded,9,2026-04-01 08:00:00 -0700,5,Tap,4.50,TAP,2026-04-02 08:00:00 -0700
#2,,,2026-04-01 08:00:00 -0700,5,Hose,20.00,HOSE,
#3,paid,9,2026-04-03T02:00:00Z,3,Tap,4.50,TAP,"""
    outcome = either("demand", text, unknown="add")
    expected = [("SPRAY", "2026-03-31", "1"), ("TAP", "2026-03-31", "2"), ("TAP", "2026-04-02", "3")]
    assert table("demand", "sku", "date", "quantity") == expected
    assert passed(outcome) == {"cancelled orders": [5, 6], "carriage, discounts and other charges": [4]}
    assert Item.objects.values_list("name", "unit_price").get(sku="SPRAY") == ("Sprayer", 12)


def test_a_template_with_captions(either):
    text = """Data Import Template
Table:,Item

Column Labels:,ID,Item Code,Item Name,Disabled
Column Name:,name,item_code,item_name,disabled
Mandatory:,Yes,Yes,No,No
Start entering data below this line
,"\"\"P1\"\"",P1,Pump,0
,,P2,Old pump,1"""
    either("items", text)
    assert list(Item.objects.filter(sku__startswith="P").values_list("name", "active")) == [
        ("Pump", True),
        ("Old pump", False),
    ]


BILL = [("CART", "NUT", "4"), ("CART", "REEL", "2"), ("REEL", "HOSE", "1"), ("REEL", "TAP", "3")]


@pytest.mark.parametrize(
    "text",
    [
        "Item No.,Part Number,Qty\n1,CART,1\n1.1,REEL,2\n1.1.1,HOSE,1\n1.1.2,TAP,3\n1.2,NUT,4",
        "Level,Material,Qty\n0,CART,\n.1,REEL,2\n..2,HOSE,1\n..2,TAP,3\n.1,NUT,4",
        "Part,Qty\nCART,1\n  REEL,2\n    HOSE,1\n    TAP,3\n  NUT,4",
        "Level,Part,Qty\n1,CART,1\n2,REEL,1\n3,HOSE,1\n3,TAP,3\n2,NUT,4\n2,REEL,1\n3,HOSE,1\n3,TAP,3",
        "Parent,Item,Qty\nCART,REEL,1\nREEL,HOSE,1\nREEL,TAP,3\nCART,NUT,4\nCART,REEL,1\nREEL,HOSE,1\nREEL,TAP,3",
        "ID,Item,Quantity,Item Code (Items),Qty (Items)\nB1,CART,5,REEL,10\n,,,NUT,20\nB2,REEL,1,HOSE,1\n,,,TAP,3",
        "Product,Component,Qty\nCART,REEL,2\n,NUT,4\nREEL,HOSE,1\n,TAP,3",
    ],
    ids=["outline", "levels", "indented", "used twice", "exploded", "for a batch", "continued"],
)
def test_bills(either, text):
    either("bom", text)
    assert table("bom", "parent", "component", "quantity") == BILL


def test_a_drawings_list_asks_which_item_it_is_of(bring):
    text = "Item No.,Part Number,Qty\n1,REEL,2\n1.1,HOSE,1\n1.2,TAP,3\n2,NUT,4"
    with pytest.raises(Refused, match="--every parent=CODE"):
        bring("bom", text)
    bring("bom", text, every_parent="CART")
    assert table("bom", "parent", "component", "quantity") == BILL


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Level,Part,Qty\n0,CART,1\n2,NUT,4", "row 3, column Level: lies over one level below row 2"),
        ("Level,Part,Qty\n0,CART,1\n1,REEL,1\n2,TAP,1\n1,REEL,1\n2,TAP,2", "row 5: REEL has other parts"),
        ("ID,Item,Item Code (Items),Qty (Items)\nB1,CART,NUT,1\nB2,CART,NUT,1", "row 3, column ID: is a second bill"),
    ],
)
def test_bills_that_contradict_themselves(bring, text, said):
    with pytest.raises(Refused, match=said):
        bring("bom", text)


@pytest.mark.parametrize("names", [['3/4" tee', '1/2" tee'], ['"Big" tee', "x"], ['"Big tee', 'Tee 1/2"']])
def test_a_quote_between_tabs_is_text(bring, names):
    bring("items", f"sku\tname\tunit_cost\nT1\t{names[0]}\t1\nT2\t{names[1]}\t2")
    assert [item.name for item in Item.objects.filter(sku__in=["T1", "T2"])] == names


def test_rows_that_two_quotes_swallow_are_doubted(bring):
    (doubt,) = bring("items", 'sku,name\nT1,"Big tee\nT2,Tee 1/2"').doubts
    assert "a quote may be left open" in doubt.message


def test_a_total_is_found_in_any_batch_of_a_long_file(bring):
    rows = [f"TAP,YARD,{date.fromordinal(735_000 + n)},1" for n in range(4100)]
    rows[1999:2001] = ["Total,YARD,,1999", "sku,location,date,quantity"]
    outcome = bring("demand", "\n".join(["sku,location,date,quantity", *rows]))
    assert (outcome.totals.read, outcome.totals.quantity) == (4100, 4098)


def test_a_tills_lines_with_values_for_prices_and_names_for_some_codes(bring):
    text = """Date,Item,Qty,SKU,Gross Sales,Location
2026-03-04,Seed tray,2,TRAY,$7.00,The yard
2026-03-05,Seed tray,-1,TRAY,-$3.50,The yard
2026-03-05,Twine,3,,$3.75,The yard"""
    with pytest.raises(Refused, match="--blanks name"):
        bring("demand", text, unknown="add")
    bring("demand", text, unknown="add", blanks="name")
    made = Item.objects.exclude(unit_price=None).values_list("sku", "name", "unit_price")
    assert set(made) == {("TRAY", "Seed tray", 3.5), ("Twine", "Twine", 1.25)}


def test_a_price_that_is_the_lines_value(bring):
    rows = [f"2026-03-0{count}T09:00:00+00:00\tPOT\t{count}\t{count * 6}" for count in (2, 3, 4)]
    bring("demand", "\n".join(["purchase-date\tsku\tquantity\titem-price", *rows]), unknown="add")
    assert Item.objects.get(sku="POT").unit_price == 6


def test_what_only_looks_like_a_line_or_a_footer_is_a_record(bring):
    assert bring("items", "Description,Part\nPad,N0\n12 lines notebook,N1").new == 2
    assert bring("demand", "sku,Line Item Description,date,Qty (items)\nTAP,,2026-01,1\nTAP,Tap,2026-02,2").new == 2


def test_a_templates_other_tables_are_passed_over(bring):
    text = "Column Labels:,Item Code,Default Unit of Measure,,ID,UOM\n,P1,Each,,a,Each\n,,,,b,Box"
    assert (bring("items", text).new, Item.objects.get(sku="P1").unit) == (1, "Each")


def test_groups_within_groups(bring):
    rows = ["Garden,,,", "TAP,,,", ",2026-03-04,2,$9.00", "Total - TAP,,2,$9.00", "Total - Garden,,2,$9.00"]
    for header in (",Date,Qty,Amount", "Item,Date,Qty,Amount"):
        assert bring("demand", "\n".join([header, *rows])).totals.quantity == 2


def test_a_location_that_is_left_empty(bring):
    text = "sku,date,quantity,location\nTAP,2026-01,1,\nTAP,2026-02,2,"
    assert bring("demand", text).new == 2
    with pytest.raises(Refused, match="row 2, column location: is required but empty"):
        bring("demand", text + "YARD")
    assert bring("demand", text + "YARD", every_location="YARD").unchanged == 2
