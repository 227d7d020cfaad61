"""Tryton's orders as Fillrate's tables. What is still to come is read from stock moves, where there are any.

Those of Fillrate's that have lately ended come too, since one may end before any sync has seen it.
"""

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


def number_of(record: Record, prefix: str, path: str = "") -> str:
    """Numbers are told apart by kind, since each kind counts from 1. A draft has none yet."""
    number = record[f"{path}.number" if path else "number"]
    return f"{prefix}{number}" if number else f"{prefix}draft {record[path or 'id']}"


def open_parts(master: Master, model: str, lines: list[Record], day: str) -> Iterator[tuple[Record, Decimal, date]]:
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


def customer_orders(master: Master) -> Rows:
    yield "order", "sku", "location", "quantity", "due_on", "customer", "line", "shipped_quantity", "status"
    domain = [("sale.company", "=", master.company[2]), ("sale.state", "in", ["confirmed", "processing"])]
    lines = master.of_goods(
        "sale.line", domain, "quantity unit shipping_date moves sale sale.number sale.warehouse sale.party.name"
    )
    for line, left, due_on in open_parts(master, "sale.line", lines, "shipping_date"):
        if place := master.warehouses.get(line["sale.warehouse"]):
            whole, what = (
                max(master.in_stock_units(line), left),
                (number_of(line, "S/", "sale"), master.products[line["product"]]["sku"]),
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
    found = master.rpc.find("stock.shipment.internal", [master.company, _ours_lately_ended(master)], fields)
    theirs, moves = [("id", "in", [pk for one in found for pk in one["moves"]])], defaultdict(list)
    for move in master.of_goods("stock.move", theirs, "shipment internal_quantity to_location state"):
        moves[move["shipment"]].append(move)
    for one in found:
        source, place = (master.warehouse_of.get(one[end]) for end in ("from_location", "to_location"))
        totals: dict[int, Decimal] = defaultdict(Decimal)
        for move in moves[f"stock.shipment.internal,{one['id']}"]:
            if master.warehouse_of.get(move["to_location"]) == place and move["state"] == one["state"]:
                totals[move["product"]] += to_decimal(move["internal_quantity"])
        came, day = one["state"] == "done", one["planned_date"] or timezone.localdate()
        for product, quantity in totals.items() if source and place and source != place else ():
            what = number_of(one, "I/"), source, master.products[product]["sku"], place, quantity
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
            what = number_of(one, "I/"), source, master.products[product]["sku"], place, quantity
            yield (
                *what,
                one["planned_date"] or timezone.localdate(),
                quantity - to_decimal(to_leave),
                (one["reference"] or "")[:200],
                "open",
            )


def work_orders(master: Master) -> Rows:
    yield "order", "sku", "location", "quantity", "due_on", "status", "completed_quantity", "reference"
    going = ("state", "in", ["draft", "waiting", "assigned", "running"])
    fields = "number reference state warehouse quantity unit planned_date outputs"
    found = master.of_goods("production", [master.company, ["OR", going, _ours_lately_ended(master)]], fields)
    done = [("id", "in", [pk for one in found for pk in one["outputs"]]), ("state", "=", "done")]
    made: dict[tuple[int, int], Decimal] = defaultdict(Decimal)
    for move in master.of_goods("stock.move", done, "production_output internal_quantity"):
        made[move["production_output"], move["product"]] += to_decimal(move["internal_quantity"])
    for one in found:
        if one["quantity"] and (place := master.warehouses.get(one["warehouse"])):
            what = (
                number_of(one, "M/"),
                master.products[one["product"]]["sku"],
                place["code"],
                master.in_stock_units(one),
            )
            status = {"done": "completed", "cancelled": "cancelled"}.get(one["state"], "released")
            due_on, reference = one["planned_date"] or timezone.localdate(), (one["reference"] or "")[:200]
            yield *what, due_on, status, made[one["id"], one["product"]], reference


def unconfirmed(master: Master) -> set[str]:
    models = {"P/": "purchase.purchase", "I/": "stock.shipment.internal"}
    models |= {"M/": "production"} if "production" in master.modules else {}
    domain = [master.company, ("state", "in", ["draft", "quotation"]), ("create_uid", "=", master.rpc.user_id)]
    return {
        number_of(one, prefix) for prefix, model in models.items() for one in master.rpc.find(model, domain, "number")
    }
