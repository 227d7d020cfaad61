"""Reading a UBL OrderResponse, OrderResponseSimple or DespatchAdvice."""

from datetime import date
from decimal import Decimal, InvalidOperation
from typing import Any

from lxml import etree

from common.methods.amounts import LARGEST, plain, to_decimal
from common.methods.errors import Refused
from inventory.documents.ubl import MOST_BYTES, NAMESPACES, PREFIX
from inventory.methods.answers import Answer, AnswerLine, Delivery, Verdict

#: UBL's own words, and the codes of UN/EDIFACT 1229 and 4343 that Peppol uses. Any other is an acceptance.
VERDICTS: dict[str, Verdict] = {
    **dict.fromkeys(["cancelled", "rejected", "7", "re", "27"], "rejected"),
    **dict.fromkeys(["disputed", "added", "1"], "disputed"),
    **dict.fromkeys(["ab", "42"], "noted"),
}
DAYS = (
    *(f"cac:{name}DeliveryPeriod/cbc:{end}Date" for name in ("Promised", "Estimated") for end in ("End", "Start")),
    *("cbc:ActualDeliveryDate", "cbc:LatestDeliveryDate"),
    *(f"cac:RequestedDeliveryPeriod/cbc:{end}Date" for end in ("End", "Start")),
)


def _text(element: Any, path: str) -> str:
    return " ".join((element.findtext(path, "", NAMESPACES) or "").split())[:200]


def _attribute(element: Any, path: str, name: str) -> str:
    found = element.find(path, NAMESPACES)
    return "" if found is None else found.get(name, "").strip()[:20]


def _fault(element: Any, path: str, what: str) -> Refused:
    line = element.find(path, NAMESPACES).sourceline
    return Refused(f"Line {line} of the file: {path.rpartition(':')[2]} is {_text(element, path)!r}, not {what}.")


def _number(element: Any, path: str) -> Decimal | None:
    if not (text := _text(element, path)):
        return None
    try:
        if 0 <= (number := Decimal(text)) <= LARGEST:
            return Decimal(plain(to_decimal(number)))
    except InvalidOperation:
        pass
    raise _fault(element, path, f"a number from 0 to {LARGEST:,}")


def _day(element: Any, *paths: str) -> date | None:
    for path in paths:
        if text := _text(element, path):
            try:
                if 1900 <= (day := date.fromisoformat(text[:10])).year <= 2200:
                    return day
            except ValueError:
                pass
            raise _fault(element, path, "a date between 1900 and 2200")
    return None


def _verdict(element: Any, path: str) -> Verdict:
    return VERDICTS.get(_text(element, path).lower(), "accepted")


def _response_line(element: Any, order: str) -> AnswerLine:
    if (item := element.find("cac:LineItem", NAMESPACES)) is None:
        raise Refused(f"Line {element.sourceline} of the file: an OrderLine has no LineItem.")
    whole, parts = _number(item, "cbc:Quantity"), item.findall("cac:Delivery", NAMESPACES)
    deliveries = [Delivery(_number(part, "cbc:Quantity"), _day(part, *DAYS)) for part in parts]
    if len(parts) < 2 or any(one.quantity is None for one in deliveries):
        own = deliveries[0].quantity if whole is None and len(parts) == 1 else whole
        deliveries = [Delivery(own, max((one.day for one in deliveries if one.day), default=None))]
    price, each = _number(item, "cac:Price/cbc:PriceAmount"), _number(item, "cac:Price/cbc:BaseQuantity")
    substituted = element.find("cac:SellerSubstitutedLineItem", NAMESPACES) is not None
    return AnswerLine(
        order=order,
        line=_text(element, "cac:OrderLineReference/cbc:LineID") or _text(item, "cbc:ID"),
        sku=_text(item, "cac:Item/cac:BuyersItemIdentification/cbc:ID"),
        verdict="disputed" if substituted else _verdict(item, "cbc:LineStatusCode"),
        unit=_attribute(item, "cbc:Quantity", "unitCode") or _attribute(item, "cac:Delivery/cbc:Quantity", "unitCode"),
        deliveries=tuple(deliveries),
        price=to_decimal(price / (each or 1)) if price else None,
        currency=_attribute(item, "cac:Price/cbc:PriceAmount", "currencyID"),
        note="It offers another item in its place." if substituted else _text(item, "cbc:Note"),
    )


def _despatch_line(element: Any, order: str) -> AnswerLine:
    lot = "cac:Item/cac:ItemInstance/cac:LotIdentification"
    return AnswerLine(
        order=_text(element, "cac:OrderLineReference/cac:OrderReference/cbc:ID") or order,
        line=_text(element, "cac:OrderLineReference/cbc:LineID"),
        sku=_text(element, "cac:Item/cac:BuyersItemIdentification/cbc:ID"),
        unit=_attribute(element, "cbc:DeliveredQuantity", "unitCode"),
        deliveries=(Delivery(_number(element, "cbc:DeliveredQuantity"), None),),
        lot=_text(element, f"{lot}/cbc:LotNumberID")[:64],
        expires_on=_day(element, f"{lot}/cbc:ExpiryDate"),
        note=_text(element, "cbc:BackorderReason"),
    )


def _root(content: bytes) -> Any:
    if len(content) > MOST_BYTES:
        raise Refused(f"The document is over {MOST_BYTES // 2**20} MB.")
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True)
    try:
        root = etree.fromstring(content, parser)
    except etree.XMLSyntaxError as error:
        raise Refused(f"The file is not well-formed XML: {error.msg}.") from None
    if root.getroottree().docinfo.doctype:
        raise Refused("The file has a DOCTYPE, which UBL does not allow.")
    return root


def answer_read(content: bytes) -> Answer:
    root = _root(content)
    name = etree.QName(root).localname
    if (
        name not in ("OrderResponse", "OrderResponseSimple", "DespatchAdvice")
        or root.tag != f"{{{PREFIX}{name}-2}}{name}"
    ):
        raise Refused(f"The file holds {name[:60]!r}, not a UBL 2 OrderResponse or DespatchAdvice.")
    order, despatch = _text(root, "cac:OrderReference/cbc:ID"), name == "DespatchAdvice"
    read, path = (_despatch_line, "cac:DespatchLine") if despatch else (_response_line, "cac:OrderLine")
    lines = tuple(read(element, order) for element in root.findall(path, NAMESPACES))
    verdict = _verdict(root, "cbc:DocumentStatusCode" if despatch else "cbc:OrderResponseCode")
    if _text(root, "cbc:AcceptedIndicator") in ("false", "0"):
        verdict = "rejected"
    delivery = root.find("cac:Shipment/cac:Delivery" if despatch else "cac:Delivery", NAMESPACES)
    answer = Answer(
        kind="despatch" if despatch else "response",
        number=_text(root, "cbc:ID"),
        issued=f"{_day(root, 'cbc:IssueDate') or ''} {_text(root, 'cbc:IssueTime')[:8]}".strip(),
        order=order,
        verdict=verdict,
        day=None if delivery is None else _day(delivery, *DAYS),
        lines=lines,
    )
    if not answer.orders:
        raise Refused("The document names no order: it has no OrderReference.")
    return answer
