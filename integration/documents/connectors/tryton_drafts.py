"""Our orders as Tryton's drafts. Each is made by one call, so it is there whole or not at all."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from common.methods.amounts import exact, to_decimal
from integration.documents.connectors.tryton_master import Master
from integration.documents.connectors.tryton_purchases import MARK
from integration.documents.connectors.tryton_rpc import Record
from integration.methods.outgoing import Declined, Outgoing, OutgoingLine

MODELS = {"buy": "purchase.purchase", "transfer": "stock.shipment.internal", "make": "production"}
PRICE_PLACES = 4


def _one(records: Iterable[Record], field: str, code: str, kind: str) -> Record:
    found = next((one for one in records if (one[field] or "").casefold() == code.casefold()), None)
    if found is None:
        raise Declined(f"Tryton has no {kind} {code}")
    # Tryton itself would take an order for an inactive one.
    if not (found["active"] and found.get("template.active", True)):
        raise Declined(f"The {kind} {code} is inactive in Tryton")
    return found


def _product(master: Master, line: OutgoingLine) -> Record:
    return _one(master.products.values(), "sku", line.sku, "product")


def _warehouse(master: Master, code: str) -> Record:
    return _one(master.warehouses.values(), "code", code, "warehouse")


def _purchase(master: Master, order: Outgoing) -> Record:
    party = _one(
        master.rpc.find("party.party", [("code", "=", order.source)], "code active addresses"),
        "code",
        order.source,
        "supplier",
    )
    lines = []
    for line in order.lines:
        product = _product(master, line)
        each = master.per_unit(product["id"], unit := product["purchase_uom"] or product["default_uom"])
        if line.quantity % (step := master.multiple(product["id"], unit)):
            raise Declined(f"Tryton buys {line.sku} in multiples of {exact(step)}, and {exact(line.quantity)} is none")
        lines.append(
            {
                "product": product["id"],
                "quantity": float(to_decimal(line.quantity / each)),
                "unit": unit,
                "unit_price": round((line.unit_cost or Decimal(0)) * each, PRICE_PLACES),
                "delivery_date_edit": True,
                "delivery_date_store": line.due_on,
            }
        )
    return {
        "party": party["id"],
        "invoice_address": next(iter(party["addresses"]), None),
        "warehouse": _warehouse(master, order.lines[0].location)["id"],
        "description": MARK + order.number,
        "lines": [("create", lines)],
    }


def _move(master: Master, product: int, quantity: Decimal, origin: int, to: int, **more: Any) -> Record:
    unit = master.products[product]["default_uom"]
    step = to_decimal(master.units[unit]["rounding"])
    amount = float((quantity / step).to_integral_value("ROUND_CEILING") * step)
    return {
        "product": product,
        "quantity": amount,
        "unit": unit,
        "from_location": origin,
        "to_location": to,
        "company": master.company[2],
        **more,
    }


def _shipment(master: Master, order: Outgoing) -> Record:
    origin, to = (_warehouse(master, code)["storage_location"] for code in (order.source, order.lines[0].location))
    moves = [_move(master, _product(master, line)["id"], line.quantity, origin, to) for line in order.lines]
    day = min(line.due_on for line in order.lines)
    return {
        "from_location": origin,
        "to_location": to,
        "planned_date": day,
        "planned_start_date": day,
        "moves": [("create", moves)],
    }


def _production(master: Master, order: Outgoing) -> Record:
    """A new production has no moves, so those of its bill are given with it."""
    (line,) = order.lines
    product, warehouse = _product(master, line), _warehouse(master, line.location)
    store, floor = warehouse["storage_location"], warehouse["production_location"]
    parts = [
        _move(master, part, to_decimal(each * line.quantity), store, floor)
        for part, each in master.parts.get(product["id"], {}).items()
    ]
    made = _move(
        master,
        product["id"],
        line.quantity,
        floor,
        store,
        unit_price=Decimal(0),
        currency=master.rpc.context["currency"],
    )
    return {
        "product": product["id"],
        "bom": master.bills.get(product["id"]),
        "quantity": made["quantity"],
        "unit": made["unit"],
        "warehouse": warehouse["id"],
        "location": floor,
        "planned_date": line.due_on,
        "planned_start_date": line.due_on,
        "inputs": [("create", parts)],
        "outputs": [("create", [made])],
    }


def is_there(master: Master, kind: str, number: str) -> bool:
    named = ["OR", ("reference", "=", number), *[("description", "=", MARK + number)] * (kind == "buy")]
    return bool(
        master.rpc.find(MODELS[kind], [master.company, named, ("create_uid", "=", master.rpc.user_id)], "state")
    )


def draft_make(master: Master, order: Outgoing) -> None:
    """Unless one with our number is there. Tryton's reference is not unique, so the caller holds the lock."""
    if not is_there(master, order.kind, order.number):
        values = {"buy": _purchase, "transfer": _shipment, "make": _production}[order.kind](master, order)
        master.rpc.call(
            MODELS[order.kind], "create", [values | {"reference": order.number, "company": master.company[2]}]
        )
