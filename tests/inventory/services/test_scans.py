"""GS1 codes and RFID tags. The tag is the worked example of GS1's EPC Tag Data Standard; others are packed here."""

from datetime import date
from decimal import Decimal

import pytest

from inventory.methods.scans import Scan, read_line
from inventory.models import Lot
from tests import make
from tests.inventory.services.test_lots import line_for, shelf
from tests.pdf import codes_in, text_of

GTIN, TAG = "80614141123458", "3074257BF7194E4000001A85"


def tag(serial, item=812345):
    """Header 0x30, filter 3, partition 5, then 24 bits of company, 20 of item and 38 of serial."""
    return f"{0x30 << 88 | 3 << 85 | 5 << 82 | 614141 << 58 | item << 38 | serial:024X}"


@pytest.mark.parametrize(
    "sent",
    [
        f"(01){GTIN}(17)390200(10)AB-1(30)12",
        f"]C101{GTIN}1739020010AB-1\x1d3012",
        f"]d201{GTIN}3012␝1739022810AB-1",
        f"02{GTIN}1539022810AB-1<GS>3712",
    ],
)
def test_a_gs1_code_gives_item_lot_expiry_and_quantity(sent):
    assert read_line(sent) == [Scan(GTIN, "AB-1", date(2039, 2, 28), Decimal(12))]


@pytest.mark.parametrize(
    "sent",
    [
        TAG,
        f"0x{TAG.lower()}",
        f"3000{TAG}",
        "3074 257B F719 4E40 0000 1A85",
        "30-74-25-7B-F7-19-4E-40-00-00-1A-85",
        f"2027-01-04T08:00:01,{TAG},E28011606000020A1B2C3D4E,-52,1",
        f'{{"epc": "{TAG}", "rssi": -52}}',
        "urn:epc:tag:sgtin-96:3.0614141.812345.6789",
        "urn:epc:id:sgtin:0614141.812345.6789",
    ],
)
def test_a_tag_is_read_however_the_reader_writes_it(sent):
    assert tag(6789) == TAG
    assert read_line(sent) == [Scan(GTIN, serial="6789", is_tag=True)]


@pytest.mark.parametrize(
    ("sent", "cause"),
    [
        ("(01)80614141123459(10)A", "check digit"),
        (f"(01){GTIN}(17)391340", "not a sound"),
        ("(00)106141411234567897", "no item"),
    ],
)
def test_a_faulty_code_is_refused_with_its_cause(sent, cause):
    with pytest.raises(ValueError, match=cause):
        read_line(sent)


def test_each_tag_is_received_once_and_a_count_knows_its_lot(api):
    make.item(barcode=GTIN, lot_tracked=True, unit_cost=1)
    line, client = line_for(make.item_location(), 20), api("buyer")
    url = f"/api/v1/orders/{line.order_id}/scan/"
    scans = ["EPC,RSSI", tag(1), tag(2), tag(1), f"(01){GTIN}(21)2", tag(3), tag(1, item=5), "E28011606000020A1B2C3D4E"]
    first = client.post(url, {"scans": scans, "lot": "L1"}, format="json").json()
    assert first["notes"] == ["Passed over 2 repeated reads.", "Passed over 2 tags of other goods."]
    second = client.post(url, {"scans": [tag(3), tag(4), f"(01){GTIN}(10)L3(30)6"], "lot": "L2"}, format="json").json()
    assert (second["notes"], shelf()) == (["Passed over 1 tag received before."], {"L1": 3, "L2": 1, "L3": 6})
    assert "No item has the code 'B'" in client.post(url, {"scans": [tag(5), "B"]}, format="json").text

    found = [tag(1), tag(4), tag(4), tag(3), f"(01){GTIN}(10)L3(30)6"]
    client.post("/api/v1/counts/scan/", {"location": "MAIN", "scans": found}, format="json")
    assert shelf() == {"L1": 2, "L2": 1, "L3": 6}


def test_the_page_takes_a_list_once(web):
    make.item(barcode=GTIN)
    line, page = line_for(make.item_location(), 20), web("buyer")
    url, form = f"/orders/{line.order_id}/scan/", {"scans": f"01{GTIN}10L1\x1d305\r\nA", "version": 1}
    assert "5 EA" in page.post(url, form | {"preview": 1}).text
    assert [page.post(url, form, headers={"HX-Request": "true"}).status_code for _ in "12"] == [200, 409]
    assert shelf() == {"": 1, "L1": 5}


@pytest.mark.parametrize("symbol", ["gs1_128", "gs1_datamatrix"])
@pytest.mark.parametrize(
    ("item", "quantity", "printed"),
    [
        ({"barcode": "9520000000011"}, "24", "(01)09520000000011(17)390228(30)24(10)L-7"),
        ({"unit": "kg"}, "12.5", "(17)390228(3101)000125(91)A(10)L-7"),
    ],
)
def test_a_printed_label_reads_back(api, symbol, item, quantity, printed):
    Lot.objects.create(item=make.item(**item), code="L-7", expires_on=date(2039, 2, 28))
    asked = {"codes": ["A"], "symbol": symbol, "lot": "l-7", "quantity": quantity}
    pdf = b"".join(api("viewer").post("/api/v1/labels/", asked, format="json").streaming_content)
    assert (codes_in(pdf), "Use by 28 Feb 2039" in text_of(pdf)) == ([printed], True)
    read = api("viewer").post("/api/v1/scans/", {"code": printed}).json()
    assert read == {"sku": "A", "lot": "L-7", "expires_on": "2039-02-28", "quantity": quantity, "serial": ""}
