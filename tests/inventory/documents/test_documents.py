from decimal import Decimal

import pytest
from django.core import mail
from django.utils import timezone

from common.documents.tables.frame import ImportRefused
from inventory.methods.barcodes import barcode_problem, check_digit
from inventory.models import LedgerEntry, Vendor
from inventory.services.adjustments import ledger_reverse
from inventory.services.ledger import ledger_post
from tests import make
from tests.inventory.services.test_orders import ordered, post
from tests.pdf import codes_in, text_of

pytestmark = pytest.mark.django_db


def test_check_digits():
    assert check_digit("56341300142") == 7
    assert [barcode_problem(code) for code in ("4006381333931", "73513537", "AB-12")] == ["", "", ""]
    with pytest.raises(ImportRefused, match=r"row 2, column barcode.*should be 7"):
        make.load(items="sku,barcode\nA,563413001428")


@pytest.mark.parametrize("symbol", ["bars", "qr", "datamatrix"])
def test_labels_scan_back(api, symbol):
    make.item("BOLT", barcode="4006381333931")
    make.item("Nut-7")
    labels = api("viewer").post("/api/v1/labels/", {"codes": ["bolt", "Nut-7"], "symbol": symbol})
    assert codes_in(labels) == ["4006381333931", "Nut-7"]


def test_a_padded_scan_finds_its_item(web):
    make.item(barcode="563413001427")
    url = make.item_location().get_absolute_url()
    assert web("buyer").get("/search/?find=0563413001427").url == url


def test_the_order_prints_in_packs_with_terms_addresses_and_text_as_typed(api):
    Vendor.objects.create(
        code="V", name="Łódź <b>Śruby</b>", address="1 Mill Lane", incoterm="FCA", incoterm_place="Łódź"
    )
    make.location(address="2 Dock Road")
    text = text_of(api("viewer").get(f"/api/v1/orders/{ordered(need=20, pack_size=10).pk}/pdf/"))
    for words in ["Łódź <b>Śruby</b>", "1 Mill Lane", "2 Dock Road", "FCA Łódź", "2 × pack of 10", "100.00", "$200.00"]:
        assert words in text


def test_an_order_is_mailed_only_with_a_server_and_an_address(api, settings):
    client, url = api("buyer"), f"/api/v1/orders/{ordered().pk}/email/"
    assert "No mail server" in client.post(url).json()["detail"]
    settings.EMAIL_CONFIGURED = True
    assert "no valid e-mail address" in client.post(url).json()["detail"]
    Vendor.objects.update(email="orders@v.example")
    client.post(url)
    (message,) = mail.outbox
    assert message.to == ["orders@v.example"]
    assert "PO-00001" in text_of(message.attachments[0].content)
    client.post(url)
    assert [one.subject.split()[0] for one in mail.outbox] == ["Purchase", "Revised"]


def test_consignment_usage_is_what_left_the_shelf(api):
    vendor = make.terms(unit_cost=2).vendor
    where = make.item_location(on_hand=100, consigned_by=vendor)
    LedgerEntry.objects.update(at=timezone.now().replace(year=2020))
    moves = [("receipt", 50), ("shipment", -30), ("adjustment", -7)]
    entries = [LedgerEntry(item_location=where, kind=kind, quantity=Decimal(n)) for kind, n in moves]
    ledger_post(entries)
    ledger_reverse(user=make.user("manager"), entry=entries[-1])

    (row,) = api("buyer").get(f"/api/v1/vendors/{vendor.pk}/consignment/").json()

    assert [row[name] for name in ("opening", "added", "used", "closing", "value")] == [100, 50, 30, 120, 60]


@pytest.mark.parametrize(("received", "state"), [(0, "cancelled"), (4, "closed")])
def test_what_was_cancelled_is_neither_mailed_nor_printed_as_wanted(api, settings, received, state):
    settings.EMAIL_CONFIGURED = True
    Vendor.objects.create(code="V", email="sales@vendor.example")
    order, buyer = ordered(), api("buyer")
    if received:
        post(buyer, order, "receive", quantity=received)
    buyer.post(f"/api/v1/orders/{order.pk}/cancel/", {"reason": "Not needed"})
    assert (buyer.post(f"/api/v1/orders/{order.pk}/email/").status_code, mail.outbox) == (400, [])
    text = text_of(buyer.get(f"/api/v1/orders/{order.pk}/pdf/"))
    assert f"{order}, {state}" in text and f"Total: ${received * 10}.00" in text


def test_chinese_japanese_and_korean_names_print(api):
    names = ["上海轴承有限公司", "ねじ工業カブシキ", "한국볼트"]
    Vendor.objects.create(code="V", name=names[0], address=names[1])
    make.item(name=names[2])
    order = text_of(api("viewer").get(f"/api/v1/orders/{ordered().pk}/pdf/"))
    assert [name for name in names if name not in order] == []
    assert names[2] in text_of(api("viewer").post("/api/v1/labels/", {"codes": ["A"]}))
