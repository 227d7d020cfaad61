"""Tryton's orders as Fillrate's tables. What is still to come is read from stock moves, where there are any.

Those that have lately ended come too: one of Fillrate's may end before any sync has seen it, and a purchase's receipt
tells how punctual its vendor is.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone

from common.methods.amounts import to_decimal
from integration.documents.connectors.tryton_master import ENDED, Master, Rows
from integration.documents.connectors.tryton_rpc import Record

WAITING = ("state", "in", ["staging", "draft", "assigned"])
#: Starts the description of a purchase that Fillrate made. People edit `reference` more readily.
MARK = "Fillrate "


def _number(record: Record, prefix: str, path: str = "") -> str:
    """Numbers are told apart by kind, since each kind counts from 1. A draft has none yet."""
    number = record[f"{path}.number" if path else "number"]
    return f"{prefix}{number}" if number else f"{prefix}draft {record[path or 'id']}"


def _open_parts(master: Master, model: str, lines: list[Record], day: str) -> Iterator[tuple[Record, Decimal, date]]:
    """Each line with what is open of it, and when. A line without moves has not been processed, and is open in full."""
    moves = defaultdict(list)
    domain = [master.company, WAITING, ("origin", "like", f"{model},%")]
    for move in master.of_goods(
        "stock.move", domain, "origin internal_quantity planned_date to_location.type from_location.type"
    ):
        if "supplier" in move["from_location.type"] or "customer" in move["to_location.type"]:
            moves[int(move["origin"].split(",")[1])].append(move)
    for line in lines:
        waiting, planned = moves[line["id"]], line[day] or timezone.localdate()
        if line["moves"]:
            quantity = to_decimal(sum(move["internal_quantity"] for move in waiting))
        else:
            quantity = master.in_stock_units(line)
        if quantity > 0:
            yield line, quantity, min((move["planned_date"] or planned for move in waiting), default=planned)


def _ours_lately_ended(master: Master) -> list[Any]:
    return [*master.lately_ended(), ("create_uid", "=", master.rpc.user_id), ("reference", "!=", None)]


def _received(master: Master, lines: list[Record]) -> dict[int, tuple[Decimal, date | None, date | None]]:
    """By purchase line: how much has come, when the last did, and when that was planned to."""
    found: dict[int, tuple[Decimal, date | None, date | None]] = {}
    done = [("id", "in", [pk for line in lines for pk in line["moves"]]), ("state", "=", "done")]
    moves = master.of_goods("stock.move", done, "origin internal_quantity effective_date planned_date") if lines else []
    for move in sorted(moves, key=lambda move: move["effective_date"]):
        line = int(move["origin"].split(",")[1])
        quantity = to_decimal(move["internal_quantity"]) + (found[line][0] if line in found else 0)
        found[line] = quantity, move["effective_date"], move["planned_date"]
    return found


def _purchase_line(master: Master, line: Record, warehouse: Record) -> tuple[Any, ...]:
    marked = (line["purchase.description"] or "").startswith(MARK)
    reference = line["purchase.description" if marked else "purchase.reference"] or ""
    return (
        _number(line, "P/", "purchase"),
        str(line["id"]),
        master.parties[line["purchase.party"]]["code"],
        master.products[line["product"]]["sku"],
        warehouse["code"],
        line["purchase.purchase_date"],
        to_decimal((line["unit_price"] or 0) / master.per_unit(line["product"], line["unit"])),
        reference.removeprefix(MARK)[:200],
    )


def purchase_orders(master: Master) -> Rows:
    """Confirmed ones, and the drafts and quotations that Fillrate made."""
    yield (
        *("order", "line", "vendor", "sku", "location", "ordered_on", "unit_cost", "reference"),
        *("quantity", "due_on", "received_quantity", "received_on", "status"),
    )
    ours = [("purchase.state", "in", ["draft", "quotation"]), ("purchase.description", "like", f"{MARK}%")]
    placed = ("purchase.state", "in", ["confirmed", "processing"])
    domain = [("purchase.company", "=", master.company[2]), ["OR", placed, ours, master.lately_ended("purchase.")]]
    head = ["number", "party", "warehouse", "reference", "description", "purchase_date", "state"]
    fields = (
        f"quantity unit unit_price delivery_date delivery_date_store moves purchase purchase.{' purchase.'.join(head)}"
    )
    lines = {
        line["id"]: line
        for line in master.of_goods("purchase.line", domain, fields)
        if line["purchase.warehouse"] in master.warehouses
    }

    def named(line: Record) -> tuple[Any, ...]:
        return _purchase_line(master, line, master.warehouses[line["purchase.warehouse"]])

    lead_days = {(vendor, sku): days for vendor, sku, _, days, *_ in master.vendor_items()}

    def due_on(line: Record) -> date:
        """Tryton gives none where a line names no supplier's terms."""
        terms = master.parties[line["purchase.party"]]["code"], master.products[line["product"]]["sku"]
        ordered_on = line["purchase.purchase_date"] or timezone.localdate()
        return line["delivery_date_store"] or line["delivery_date"] or ordered_on + timedelta(lead_days.get(terms) or 0)

    going = [line | {"due_on": due_on(line)} for line in lines.values() if line["purchase.state"] not in ENDED]
    for line, left, day in _open_parts(master, "purchase.line", going, "due_on"):
        whole = max(master.in_stock_units(lines.pop(line["id"])), left)
        yield *named(line), whole, day, whole - left, None, "open"
    received = _received(master, ended := [line for line in lines.values() if line["quantity"] > 0])
    for line in ended:
        quantity, came_on, planned_on = received.get(line["id"], (Decimal(0), None, None))
        status = "received" if quantity else "cancelled"
        yield *named(line), master.in_stock_units(line), planned_on or due_on(line), quantity, came_on, status


def customer_orders(master: Master) -> Rows:
    yield "order", "sku", "location", "quantity", "due_on", "customer", "line", "shipped_quantity", "status"
    domain = [("sale.company", "=", master.company[2]), ("sale.state", "in", ["confirmed", "processing"])]
    lines = master.of_goods(
        "sale.line", domain, "quantity unit shipping_date moves sale sale.number sale.warehouse sale.party.name"
    )
    for line, left, due_on in _open_parts(master, "sale.line", lines, "shipping_date"):
        if place := master.warehouses.get(line["sale.warehouse"]):
            whole, what = (
                max(master.in_stock_units(line), left),
                (_number(line, "S/", "sale"), master.products[line["product"]]["sku"]),
            )
            yield (
                *what,
                place["code"],
                whole,
                due_on,
                (line["sale.party.name"] or "")[:200],
                str(line["id"]),
                whole - left,
                "open",
            )


def _ended_transfers(master: Master) -> Rows:
    fields = "number reference state from_location to_location planned_date moves"
    for one in master.rpc.find("stock.shipment.internal", [master.company, _ours_lately_ended(master)], fields):
        source, place = (master.warehouse_of.get(one[end]) for end in ("from_location", "to_location"))
        totals: dict[int, Decimal] = defaultdict(Decimal)
        for move in master.of_goods("stock.move", [("id", "in", one["moves"])], "internal_quantity to_location state"):
            if master.warehouse_of.get(move["to_location"]) == place and move["state"] == one["state"]:
                totals[move["product"]] += to_decimal(move["internal_quantity"])
        came, day = one["state"] == "done", one["planned_date"] or timezone.localdate()
        for product, quantity in totals.items() if source and place and source != place else ():
            what = _number(one, "I/"), source, master.products[product]["sku"], place, quantity
            yield *what, day, quantity * came, one["reference"][:200], "received" if came else "cancelled"


def transfer_orders(master: Master) -> Rows:
    """Internal shipments between warehouses. What is shipped waits on the move that leaves transit."""
    yield "order", "source", "sku", "location", "quantity", "due_on", "shipped_quantity", "reference", "status"
    yield from _ended_transfers(master)
    domain = [master.company, ("state", "not in", ["request", "done", "cancelled"])]
    found = master.rpc.find(
        "stock.shipment.internal", domain, "number reference state from_location to_location planned_date"
    )
    shipments: dict[str, Any] = {f"stock.shipment.internal,{one['id']}": one for one in found}
    waiting = [WAITING, ("shipment", "like", "stock.shipment.internal,%")]
    totals: dict[tuple[str, int], list[float]] = defaultdict(lambda: [0, 0])
    for move in master.of_goods("stock.move", waiting, "shipment internal_quantity from_location to_location"):
        if move["shipment"] in shipments:
            for side, end in enumerate(("from_location", "to_location")):
                totals[move["shipment"], move["product"]][side] += move["internal_quantity"] * (
                    move[end] in master.warehouse_of
                )
    for (key, product), (to_leave, to_arrive) in totals.items():
        one = shipments[key]
        source, place = (master.warehouse_of.get(one[end]) for end in ("from_location", "to_location"))
        if source and place and source != place and (quantity := to_decimal(max(to_leave, to_arrive))):
            what = _number(one, "I/"), source, master.products[product]["sku"], place, quantity
            yield (
                *what,
                one["planned_date"] or timezone.localdate(),
                quantity - to_decimal(to_leave),
                (one["reference"] or "")[:200],
                "open",
            )


def work_orders(master: Master) -> Rows:
    yield "order", "sku", "location", "quantity", "due_on", "status", "completed_quantity", "reference"
    domain = [
        master.company,
        [
            "OR",
            ("state", "in", ["draft", "waiting", "assigned", "running"]),
            [_ours_lately_ended(master)],
        ],
    ]
    for one in master.of_goods("production", domain, "number reference state warehouse quantity unit planned_date"):
        if one["quantity"] and (place := master.warehouses.get(one["warehouse"])):
            what = _number(one, "M/"), master.products[one["product"]]["sku"], place["code"], master.in_stock_units(one)
            status = {"done": "completed", "cancelled": "cancelled"}.get(one["state"], "released")
            made = master.in_stock_units(one) * (status == "completed")
            yield *what, one["planned_date"] or timezone.localdate(), status, made, (one["reference"] or "")[:200]


def unconfirmed(master: Master) -> set[str]:
    models = {"P/": "purchase.purchase", "I/": "stock.shipment.internal"}
    models |= {"M/": "production"} if "production" in master.modules else {}
    domain = [master.company, ("state", "in", ["draft", "quotation"]), ("create_uid", "=", master.rpc.user_id)]
    return {
        _number(one, prefix) for prefix, model in models.items() for one in master.rpc.find(model, domain, "number")
    }
