"""Tryton's purchases as Fillrate's table. Those that have lately ended come too, and tell how punctual a vendor is."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone

from common.methods.amounts import to_decimal
from integration.documents.connectors.tryton_master import ENDED, Master, Rows
from integration.documents.connectors.tryton_orders import number_of, open_parts
from integration.documents.connectors.tryton_rpc import Record

#: Starts the description of a purchase that Fillrate made. People edit `reference` more readily, but a copy has none.
MARK = "Fillrate "
HEAD = ["number", "party", "warehouse", "reference", "description", "purchase_date", "state"]


def _lines(master: Master) -> list[Record]:
    """Of confirmed and ended purchases, and of the drafts and quotations that Fillrate made."""
    marked = [("purchase.description", "like", f"{MARK}%"), ("purchase.reference", "not in", [None, ""])]
    ours = [("purchase.state", "in", ["draft", "quotation"]), *marked]
    placed = ("purchase.state", "in", ["confirmed", "processing"])
    domain = [("purchase.company", "=", master.company[2]), ["OR", placed, ours, master.lately_ended("purchase.")]]
    head = " ".join(f"purchase.{name}" for name in HEAD)
    fields = f"quantity unit unit_price delivery_date delivery_date_store moves purchase {head}"
    found = master.of_goods("purchase.line", domain, fields)
    return [line for line in found if line["purchase.warehouse"] in master.warehouses and line["quantity"] > 0]


def _received(master: Master, lines: list[Record]) -> dict[int, tuple[Decimal, date]]:
    """By line, how much has come, and when the last did."""
    found: dict[int, tuple[Decimal, date]] = {}
    done = [("id", "in", [pk for line in lines for pk in line["moves"]]), ("state", "=", "done")]
    for move in master.of_goods("stock.move", done, "origin internal_quantity effective_date"):
        quantity, day = found.get(line := int(move["origin"].split(",")[1]), (Decimal(0), date.min))
        found[line] = quantity + to_decimal(move["internal_quantity"]), max(day, move["effective_date"])
    return found


def _terms(master: Master, line: Record) -> tuple[str, str]:
    return master.parties[line["purchase.party"]]["code"], master.products[line["product"]]["sku"]


def _named(master: Master, line: Record) -> tuple[Any, ...]:
    description, reference = line["purchase.description"] or "", line["purchase.reference"] or ""
    return (
        number_of(line, "P/", "purchase"),
        str(line["id"]),
        *_terms(master, line),
        master.warehouses[line["purchase.warehouse"]]["code"],
        line["purchase.purchase_date"],
        to_decimal((line["unit_price"] or 0) / master.per_unit(line["product"], line["unit"])),
        (description.removeprefix(MARK) if reference and description.startswith(MARK) else reference)[:200],
    )


def _ordered_for(line: Record, lead_days: int | None, has_come: bool) -> date:
    """Unless a date was typed, Tryton's turns into that of the first receipt, and without terms it has none."""
    ordered_on = line["purchase.purchase_date"] or timezone.localdate()
    by_terms = None if lead_days is None else ordered_on + timedelta(lead_days)
    found = line["delivery_date"]
    return line["delivery_date_store"] or ((by_terms or found) if has_come else (found or by_terms)) or ordered_on


def purchase_orders(master: Master) -> Rows:
    yield (
        *("order", "line", "vendor", "sku", "location", "ordered_on", "unit_cost", "reference"),
        *("quantity", "due_on", "received_quantity", "received_on", "status"),
    )
    lines = {line["id"]: line for line in _lines(master)}
    received = _received(master, list(lines.values()))
    lead_days = {(vendor, sku): days for vendor, sku, _, days, *_ in master.offers}
    for pk, line in lines.items():
        line["due_on"] = _ordered_for(line, lead_days.get(_terms(master, line)), pk in received)
    going = [line for line in lines.values() if line["purchase.state"] not in ENDED]
    for line, left, due_on in open_parts(master, "purchase.line", going, "due_on"):
        whole = max(master.in_stock_units(lines.pop(line["id"])), left)
        # The rest of a part delivery is planned for the day of that delivery, until someone says otherwise.
        stale = line["id"] in received and due_on <= received[line["id"]][1]
        yield *_named(master, line), whole, line["due_on"] if stale else due_on, whole - left, None, "open"
    for pk, line in lines.items():
        quantity, came_on = received.get(pk, (Decimal(0), None))
        status = "received" if quantity else "cancelled"
        yield *_named(master, line), master.in_stock_units(line), line["due_on"], quantity, came_on, status
