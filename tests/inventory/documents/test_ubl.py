"""UBL orders against OASIS's schemas, and answers: OASIS's examples, and others that its schemas accept."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from lxml import etree

from common.methods.errors import Refused
from common.models import Company
from inventory.documents.ubl import NAMESPACES, PREFIX
from inventory.models import Increase, Order, OrderLine, Vendor
from inventory.services.receiving import Part, order_receive
from inventory.services.vendor_documents import document_read
from tests import make

SOON = timezone.localdate() + timedelta(20)


@pytest.fixture
def order(db):
    """100 of A at 2 and 100 kg of B at 3."""
    Company.objects.create(currency_code="EUR", address="1 Example Road\nSampletown")
    make.item("B", unit="kg", name="Wax \x07<&>")
    terms = make.terms("A", vendor_sku="V-A")
    order = Order.objects.create(number="34", kind="purchase", vendor=terms.vendor)
    for number, sku in enumerate("AB", 1):
        where = make.item_location(sku)
        order.lines.create(line=number, item_location=where, quantity=100, unit_cost=number + 1, due_on=SOON)
    return order


@pytest.fixture(scope="module")
def valid(reference_data):
    schemas = {}

    def check(content):
        name = etree.QName(root := etree.fromstring(content)).localname
        if name not in schemas:
            schemas[name] = etree.XMLSchema(file=str(reference_data / f"ubl/xsd/maindoc/UBL-{name}-2.2.xsd"))
        schemas[name].assertValid(root)
        return content

    return check


def document(name, body, number="R1", issued="2026-01-05"):
    spaces = " ".join(f'xmlns:{prefix}="{address}"' for prefix, address in NAMESPACES.items())
    parties = (
        ["DespatchSupplier", "DeliveryCustomer"] if name == "DespatchAdvice" else ["SellerSupplier", "BuyerCustomer"]
    )
    return (
        f'<{name} xmlns="{PREFIX}{name}-2" {spaces}><cbc:ID>{number}</cbc:ID><cbc:IssueDate>{issued}</cbc:IssueDate>'
        f"<cac:OrderReference><cbc:ID>34</cbc:ID></cac:OrderReference>{''.join(f'<cac:{p}Party/>' for p in parties)}"
        f"{body}</{name}>"
    ).encode()


def response(*deliveries, status="3", price="", unit="EA", **header):
    """For line 1. A delivery is a quantity and its days after SOON."""
    parts = "".join(
        f'<cac:Delivery><cbc:Quantity unitCode="{unit}">{quantity}</cbc:Quantity><cac:PromisedDeliveryPeriod>'
        f"<cbc:EndDate>{SOON + timedelta(days)}</cbc:EndDate></cac:PromisedDeliveryPeriod></cac:Delivery>"
        for quantity, days in deliveries
    )
    price = price and (
        f'<cac:Price><cbc:PriceAmount currencyID="{price[1]}">{price[0]}</cbc:PriceAmount>'
        "<cbc:BaseQuantity>10</cbc:BaseQuantity></cac:Price>"
    )
    line = f"<cbc:ID>1</cbc:ID><cbc:LineStatusCode>{status}</cbc:LineStatusCode>{parts}{price}<cac:Item/>"
    return document("OrderResponse", f"<cac:OrderLine><cac:LineItem>{line}</cac:LineItem></cac:OrderLine>", **header)


def despatch(quantity, number):
    line = (
        f"<cbc:ID>1</cbc:ID><cbc:DeliveredQuantity>{quantity}</cbc:DeliveredQuantity>"
        "<cac:OrderLineReference><cbc:LineID>1</cbc:LineID></cac:OrderLineReference><cac:Item/>"
    )
    return document("DespatchAdvice", f"<cac:DespatchLine>{line}</cac:DespatchLine>", number)


def read(content):
    return document_read(user=make.user("buyer"), content=content)[0]


def open_of_a():
    lines = OrderLine.objects.filter(item_location__item__sku="A", status="open")
    return [(line.quantity, (line.arrives_on - SOON).days) for line in lines]


def test_an_order_is_valid_and_says_what_the_pdf_does(order, api, valid):
    Order.objects.update(discount=Decimal("0.1"), freight_cost=30, incoterm="FCA Port", revision=1)
    root = etree.fromstring(valid(api("buyer").get(f"/api/v1/orders/{order.pk}/ubl/").getvalue()))

    def found(path):
        return root.xpath(path, namespaces=NAMESPACES)

    assert found("//cbc:PayableAmount/text() | //cbc:PayableAmount/@currencyID") == ["EUR", "480"]
    assert found("//cbc:Quantity/@unitCode") == ["EA", "KGM"]
    assert found("//cac:SellersItemIdentification/cbc:ID/text()") == ["V-A"]
    Company.objects.update(currency_code="")
    assert "currency code" in api("buyer").get(f"/api/v1/orders/{order.pk}/ubl/").json()["detail"]


def test_a_vendor_that_takes_ubl_is_mailed_it(order, api, settings, mailoutbox):
    settings.EMAIL_CONFIGURED = True
    Vendor.objects.update(takes_ubl=True, email="sales@example.com")
    api("buyer").post(f"/api/v1/orders/{order.pk}/email/")
    assert [name for name, *_ in mailoutbox[0].attachments] == ["34.pdf", "34.xml"]


@pytest.mark.parametrize(
    ("name", "confirmed"), [("OrderResponse", [SOON, None]), ("OrderResponseSimple", [SOON, SOON])]
)
def test_oasis_responses(order, reference_data, name, confirmed):
    read((reference_data / f"ubl/UBL-{name}-2.1-Example.xml").read_bytes())
    assert [line.expected_on for line in order.lines.all()] == confirmed


def test_the_oasis_despatch_advice_prepares_the_receipt(order, reference_data, web):
    Order.objects.update(number="AEG012345")
    item = make.item("B", lot_tracked=True)
    type(item).objects.filter(pk=item.pk).update(sku="6578489")
    content = (reference_data / "ubl/UBL-DespatchAdvice-2.0-Example.xml").read_bytes()
    page = web("buyer").post("/orders/documents/", {"file": SimpleUploadedFile("a.xml", content)}, follow=True)
    (_, _, none), (line, advised, entry) = page.context["rows"]
    assert (none, entry, advised.lot, advised.expires_on) == (0, 90, "546378239", date(2010, 1, 1))
    assert line.received_quantity == 0 and 'value="546378239"' in page.text


def test_a_response_splits_a_line_and_the_next_lays_it_out_anew(order, valid):
    first = valid(response((60, 0), (40, 30)))
    assert not read(first).again and open_of_a() == [(60, 0), (40, 30)]
    read(valid(response((30, 1), (30, 10), (25, 20), number="R2", issued="2026-01-07")))
    assert open_of_a() == [(30, 1), (30, 10), (25, 20)]
    assert read(first.replace(b"><", b">\n <")).again
    assert "older than" in read(response((100, 0), number="R0", issued="2026-01-06")).document.notes[0]
    assert open_of_a() == [(30, 1), (30, 10), (25, 20)] and Order.objects.get().revision == 0
    read(response(status="7", number="R3", issued="2026-01-08"))
    assert open_of_a() == []


@pytest.mark.parametrize(("units", "price", "waits", "cost"), [(100, 25, 50, 2), (120, 20, 40, 2), (100, 19, 0, 1.9)])
def test_whatever_costs_more_waits_for_a_buyer(order, valid, units, price, waits, cost):
    read(valid(response((units, 3), price=(price, "EUR"))))
    assert open_of_a() == [(100, 3)] and float(order.lines.first().unit_cost) == cost
    assert sum(Increase.objects.values_list("added", flat=True)) == waits


def test_each_despatch_is_received_in_turn(order, valid, web):
    def prepared():
        return web("buyer").get(order.get_absolute_url()).context["rows"][0][2]

    for quantity, number in (40, "D1"), (40, "D1"), (25, "D2"), (35, "D2"):
        read(valid(despatch(quantity, number)))
    assert prepared() == 40
    order_receive(user=None, order=order, parts=[Part(order.lines.first().pk, Decimal(40))])
    assert prepared() == 35


ENTITY = b'<!DOCTYPE a [<!ENTITY e "34">]>' + response().replace(b">34<", b">&e;<")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"<a>", "not well-formed"),
        (b"<Invoice/>", "'Invoice', not a UBL"),
        (ENTITY, "DOCTYPE"),
        (b" " * 6_000_000, "over 5 MB"),
        (response().replace(b">34<", b">35<"), "no such purchase"),
        (response(("many", 0)), "Quantity is 'many'"),
        (response((5, 0), unit="KGM"), "ordered in EA"),
        (response((5, 0), price=(1, "USD")), "ordered in EUR"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_document_is_refused_whole(order, content, cause):
    with pytest.raises(Refused, match=cause):
        read(content)
    assert open_of_a() == [(100, 0)] and not order.documents.exists()
