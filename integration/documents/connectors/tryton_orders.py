"""Tryton's open orders as Fillrate's tables. What is still to come is read from stock moves, where there are any."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils import timezone

from common.methods.amounts import to_decimal
from integration.documents.connectors.tryton_master import Master, Rows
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


def purchase_orders(master: Master) -> Rows:
    """Confirmed ones, and the drafts and quotations that Fillrate made."""
    yield (
        "order",
        "vendor",
        "sku",
        "location",
        "quantity",
        "due_on",
        "ordered_on",
        "received_quantity",
        "unit_cost",
        "line",
        "reference",
        "status",
    )
    ours = [("purchase.state", "in", ["draft", "quotation"]), ("purchase.description", "like", f"{MARK}%")]
    domain = [
        ("purchase.company", "=", master.company[2]),
        ["OR", ("purchase.state", "in", ["confirmed", "processing"]), ours],
    ]
    head = " ".join(
        f"purchase.{name}" for name in ("number", "party", "warehouse", "reference", "description", "purchase_date")
    )
    lines = master.of_goods("purchase.line", domain, f"quantity unit unit_price delivery_date moves purchase {head}")
    for line, left, due_on in _open_parts(master, "purchase.line", lines, "delivery_date"):
        if place := master.warehouses.get(line["purchase.warehouse"]):
            whole, marked = (
                max(master.in_stock_units(line), left),
                (line["purchase.description"] or "").startswith(MARK),
            )
            price = to_decimal((line["unit_price"] or 0) / master.per_unit(line["product"], line["unit"]))
            who = (
                _number(line, "P/", "purchase"),
                master.parties[line["purchase.party"]]["code"],
                master.products[line["product"]]["sku"],
            )
            reference = (line["purchase.description" if marked else "purchase.reference"] or "").removeprefix(MARK)[
                :200
            ]
            yield (
                *who,
                place["code"],
                whole,
                due_on,
                line["purchase.purchase_date"],
                whole - left,
                price,
                str(line["id"]),
                reference,
                "open",
            )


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


def transfer_orders(master: Master) -> Rows:
    """Internal shipments between warehouses. What is shipped waits on the move that leaves transit."""
    yield "order", "source", "sku", "location", "quantity", "due_on", "shipped_quantity", "reference", "status"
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
    yield "order", "sku", "location", "quantity", "due_on", "status", "reference"
    domain = [master.company, ("state", "in", ["draft", "waiting", "assigned", "running"])]
    for one in master.of_goods("production", domain, "number reference state warehouse quantity unit planned_date"):
        if one["quantity"] and (place := master.warehouses.get(one["warehouse"])):
            what = _number(one, "M/"), master.products[one["product"]]["sku"], place["code"], master.in_stock_units(one)
            yield *what, one["planned_date"] or timezone.localdate(), "released", (one["reference"] or "")[:200]
