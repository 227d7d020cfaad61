"""An order as a UBL Order. The schema fixes the order of the elements."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.utils import timezone
from lxml import etree

from common.methods.amounts import plain
from common.methods.errors import Refused
from common.models import Company
from inventory.documents.ubl import NAMESPACES, PREFIX, unit_code
from inventory.documents.wording import wording_of
from inventory.models import Order, OrderLine

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def _group(parent: Any, path: str) -> Any:
    for name in path.split("/"):
        parent = etree.SubElement(parent, etree.QName(NAMESPACES["cac"], name))
    return parent


def _put(parent: Any, path: str, value: object, **attributes: str) -> None:
    """The last name is a value's, and any before it are groups. Nothing is written for an empty value."""
    if value is None or value == "":
        return
    groups, _, name = path.rpartition("/")
    element = etree.SubElement(
        _group(parent, groups) if groups else parent, etree.QName(NAMESPACES["cbc"], name), attributes
    )
    element.text = NOT_IN_XML.sub(" ", plain(value) if isinstance(value, Decimal) else str(value))


def _address(parent: Any, name: str, text: str) -> None:
    if lines := [line.strip() for line in text.splitlines() if line.strip()]:
        address = _group(parent, name)
        for line in lines:
            _put(address, "AddressLine/Line", line)


def _party(root: Any, role: str, code: str, name: str, address: str) -> None:
    party = _group(root, f"{role}/Party")
    _put(party, "PartyIdentification/ID", code)
    _put(party, "PartyName/Name", name)
    _address(party, "PostalAddress", address)


def _line(root: Any, line: OrderLine, code: str, currency: str) -> None:
    entry, item, place = _group(root, "OrderLine/LineItem"), line.item_location.item, line.item_location.location
    _put(entry, "ID", line.line)
    _put(entry, "Quantity", line.quantity, unitCode=unit_code(item.unit))
    _put(entry, "LineExtensionAmount", round(line.vendor_value, 2), currencyID=currency)
    delivery = _group(entry, "Delivery")
    location = _group(delivery, "DeliveryLocation")
    _put(location, "ID", place.code)
    _put(location, "Name", place.name)
    _address(location, "Address", place.address)
    _put(delivery, "RequestedDeliveryPeriod/EndDate", line.due_on)
    _put(entry, "Price/PriceAmount", line.price, currencyID=currency)
    described = _group(entry, "Item")
    _put(described, "Name", item.name or item.sku)
    _put(described, "BuyersItemIdentification/ID", item.sku)
    _put(described, "SellersItemIdentification/ID", code)


def order_ubl(order: Order, lines: Sequence[OrderLine]) -> bytes:
    company, said, vendor = Company.current(), wording_of(order, lines), order.vendor
    if vendor is None or not said.lines:
        raise Refused(f"{order} has nothing that is still ordered from a vendor.")
    if not (currency := order.currency or company.own_currency):
        raise Refused(
            f"A UBL order names its currency, and {company.currency} could be several. "
            "An admin can set the company's currency code."
        )
    spaces = dict([(None, own := f"{PREFIX}Order-2"), *NAMESPACES.items()])
    root = etree.Element(etree.QName(own, "Order"), nsmap=spaces)
    _put(root, "UBLVersionID", "2.1")
    _put(root, "ID", order.number)
    _put(root, "IssueDate", said.lines[0].ordered_on or timezone.localdate())
    if order.revision:
        _put(root, "Note", " ".join([f"Revision {order.revision}, in place of the earlier order.", *said.changes]))
    _put(root, "DocumentCurrencyCode", currency)
    _party(root, "BuyerCustomerParty", "", company.name, company.address)
    _party(root, "SellerSupplierParty", vendor.code, str(vendor), vendor.address)
    if order.incoterm:
        terms = _group(root, "DeliveryTerms")
        _put(terms, "ID", order.incoterm[:3])
        _put(terms, "DeliveryLocation/Name", order.incoterm[3:].strip())
    for reason, is_charge, amount in ("Discount", "false", said.discount), ("Freight", "true", said.freight):
        if amount:
            charge = _group(root, "AllowanceCharge")
            _put(charge, "ChargeIndicator", is_charge)
            _put(charge, "AllowanceChargeReason", reason)
            _put(charge, "Amount", amount, currencyID=currency)
    totals = _group(root, "AnticipatedMonetaryTotal")
    _put(totals, "LineExtensionAmount", said.goods, currencyID=currency)
    _put(totals, "AllowanceTotalAmount", said.discount or None, currencyID=currency)
    _put(totals, "ChargeTotalAmount", said.freight or None, currencyID=currency)
    _put(totals, "PayableAmount", said.total, currencyID=currency)
    for line in said.lines:
        _line(root, line, said.codes.get(line.item_location.item_id, ""), currency)
    return bytes(etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True))
