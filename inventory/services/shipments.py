"""A shipment from planning to delivery. Each step happens once, because it changes the status that it needs."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Max, Sum
from django.utils import timezone

from common.methods.amounts import LARGEST, exact, to_decimal
from common.methods.errors import Conflict, Forbidden, Refused
from common.methods.wording import dated
from common.models import User
from common.models.roles import PLANNERS, require_role
from common.selectors.access import allowed_locations
from common.services.audit import audit
from inventory.methods.picking import LotPart
from inventory.models import CustomerOrderLine, Order, OrderLine, Shipment, ShipmentEvent, ShipmentLine
from inventory.selectors.held_parts import held_part_warnings
from inventory.selectors.shipping import Carried, shippable_lines
from inventory.services.customer_shipping import customer_lines_ship
from inventory.services.ledger import lock_stock
from inventory.services.orders import lines_save
from inventory.services.receiving import Part, order_receive, transfer_ship

Status = Shipment.Status
#: By shipment line id.
Lots = Mapping[int, Sequence[LotPart]]


def _require_an_end(user: User | None, shipment: Shipment) -> None:
    require_role(user, PLANNERS, "handle shipments")
    allowed = allowed_locations(user)
    if allowed and not allowed & {shipment.origin_id, shipment.destination_id}:
        raise Forbidden("Neither end of this shipment is one of your locations.")


def shipment_claim(user: User | None, shipment: Shipment, version: int | None, *statuses: str) -> Shipment:
    """Lock and return the shipment as it is now, if it is in one of `statuses`."""
    _require_an_end(user, shipment)
    lock_stock()
    shipment = Shipment.objects.get(pk=shipment.pk)
    if shipment.status not in statuses:
        raise Conflict(f"That cannot be done while {shipment} is {shipment.get_status_display().lower()}.")
    if version not in (None, shipment.version):
        raise Conflict(f"{shipment} changed since you saw it. The latest event is: {shipment.events.latest('id')}.")
    return shipment


def shipment_record(user: User | None, shipment: Shipment, action: str, text: str, on: date | None = None) -> None:
    shipment.version += 1
    shipment.save()
    ShipmentEvent.objects.create(shipment=shipment, on=on or timezone.localdate(), text=text[:600], user=user)
    audit(
        user,
        f"shipment.{action}",
        shipment,
        f"{shipment}: {text}",
        location_id=shipment.destination_id or shipment.origin_id,
    )


def _route(line: Carried) -> tuple[int | None, int | None, str]:
    if isinstance(line, CustomerOrderLine):
        return line.item_location.location_id, None, line.customer
    return line.order.source_id, line.item_location.location_id, str(line.order.vendor or "")


def _order_lines(shipment: Shipment) -> list[tuple[ShipmentLine, OrderLine]]:
    lines = shipment.lines.filter(order_line__status="open").select_related("order_line__order")
    return [(line, line.order_line) for line in lines if line.order_line]


def _tell_the_plan(shipment: Shipment) -> None:
    """A line has one date: its last shipment's. While part of it is on no shipment, the date can only get later."""
    lines = [line for _, line in _order_lines(shipment)]
    for line in lines:
        live = line.shipment_lines.filter(shipment__status__in=Shipment.LIVE)
        found = live.aggregate(last=Max("shipment__expected_on"), total=Sum("quantity", default=0))
        if found["last"] and (found["total"] >= line.open_quantity or found["last"] > line.arrives_on):
            line.expected_on = found["last"]
        elif not found["last"] and line.expected_on == shipment.expected_on:
            line.expected_on = None
    lines_save(lines)


@transaction.atomic
def shipment_create(
    *,
    user: User | None,
    orders: Sequence[str],
    quantities: Mapping[int, Decimal] | None = None,
    weight: Decimal | None = None,
    **details: Any,
) -> Shipment:
    """Carry all that is open on `orders`, or only `quantities` by line id. Without a weight, the items' is used."""
    require_role(user, PLANNERS, "handle shipments")
    lock_stock()
    offered = shippable_lines(orders)
    if quantities and (unknown := quantities.keys() - {line.pk for line, _ in offered}):
        raise Refused(f"Line id {min(unknown)} is not an open line of these orders.")
    chosen = []
    for line, left in offered:
        quantity = left if quantities is None else quantities.get(line.pk, Decimal(0))
        if quantity > left:
            raise Refused(f"{line} has {exact(left)} left to ship, not {exact(quantity)}.")
        chosen += [(line, quantity)] if quantity > 0 else []
    routes = {_route(line) for line, _ in chosen}
    if len(routes) != 1:
        raise Refused("Choose at least one line, and only lines that share one sender and one receiver.")
    shipment = Shipment(expected_on=details["promised_on"], **details)
    shipment.origin_id, shipment.destination_id, shipment.party = routes.pop()
    _require_an_end(user, shipment)
    first = chosen[0][0]
    if isinstance(first, OrderLine) and first.order.vendor:
        shipment.party_address = first.order.vendor.address
        shipment.incoterm = shipment.incoterm or first.order.vendor.incoterm
    listed = sum((quantity * (line.item_location.item.weight or 0) for line, quantity in chosen), Decimal(0))
    shipment.weight = min(to_decimal(listed), LARGEST) if weight is None else weight
    shipment.save()
    ShipmentLine.objects.bulk_create(
        ShipmentLine(
            shipment=shipment, quantity=n, **{"order_line" if isinstance(line, OrderLine) else "customer_line": line}
        )
        for line, n in chosen
    )
    _tell_the_plan(shipment)
    shipment_record(
        user, shipment, "create", f"Booked with {shipment.carrier}, to arrive on {dated(shipment.promised_on)}"
    )
    return shipment


def _by_order(shipment: Shipment, part: Callable[[ShipmentLine, OrderLine], Part]) -> dict[Order, list[Part]]:
    parts = defaultdict(list)
    for line, order_line in _order_lines(shipment):
        if (one := part(line, order_line)).quantity > 0 or one.close:
            parts[order_line.order].append(one)
    return parts


def _known(shipment: Shipment, lots: Lots | None) -> Lots:
    if lots and (unknown := lots.keys() - set(shipment.lines.values_list("pk", flat=True))):
        raise Refused(f"{shipment} has no line with id {min(unknown)}.")
    return lots or {}


@transaction.atomic
def shipment_dispatch(
    *, user: User | None, shipment: Shipment, version: int | None = None, lots: Lots | None = None
) -> None:
    """Our own goods leave the shelf now. What the order's page has already shipped is not shipped again."""
    shipment = shipment_claim(user, shipment, version, Status.PLANNED)
    named = _known(shipment, lots)

    def unshipped(line: ShipmentLine, of: OrderLine) -> Part:
        return Part(of.pk, min(line.quantity, of.quantity - of.shipped_quantity), lots=named.get(line.pk, ()))

    if shipment.destination_id is None:
        lines = list(shipment.lines.all())
        customer_lines_ship(
            user=user,
            quantities={line.carried.pk: line.quantity for line in lines},
            day=timezone.localdate(),
            lots={line.carried.pk: named.get(line.pk, ()) for line in lines},
            shipment=shipment,
        )
    elif shipment.origin_id:
        for order, parts in _by_order(shipment, unshipped).items():
            transfer_ship(user=user, order=order, parts=parts, shipment=shipment)
    shipment.status = Status.IN_TRANSIT
    warnings = held_part_warnings(shipment.ledger.values_list("lot_id", flat=True))
    shipment_record(user, shipment, "dispatch", f"Left {shipment.sender}" + f". {' '.join(warnings)}" * bool(warnings))


@transaction.atomic
def shipment_update(
    *,
    user: User | None,
    shipment: Shipment,
    version: int | None = None,
    note: str = "",
    on: date | None = None,
    **changes: Any,
) -> None:
    """Add a dated event, with any of a new `expected_on`, `tracking_number` or `billed_cost`."""
    shipment = shipment_claim(user, shipment, version, *Shipment.LIVE, Status.DELIVERED)
    words = [note.strip()] if note.strip() else []
    for name, label in [
        ("expected_on", "Now expected on"),
        ("tracking_number", "Tracking number"),
        ("billed_cost", "Billed"),
    ]:
        if (value := changes.get(name)) not in (None, "", getattr(shipment, name)):
            setattr(shipment, name, value)
            words.append(f"{label} {exact(value) if isinstance(value, Decimal) else value}")
    if not words:
        raise Refused("Write what happened, or change the date, the tracking number or the bill.")
    shipment_record(user, shipment, "update", ". ".join(words), on)
    if shipment.status in Shipment.LIVE:
        _tell_the_plan(shipment)


@transaction.atomic
def shipment_deliver(
    *,
    user: User | None,
    shipment: Shipment,
    version: int | None = None,
    quantities: Mapping[int, Decimal] | None = None,
    on: date | None = None,
    lots: Lots | None = None,
) -> None:
    """Receive what arrived: everything, or `quantities` by shipment line id. A transfer's shortfall is written off."""
    shipment, today = shipment_claim(user, shipment, version, Status.IN_TRANSIT), timezone.localdate()
    if on and on > today:
        raise Refused("The day of delivery cannot lie ahead.")
    lines, quantities, named = list(shipment.lines.all()), quantities or {}, _known(shipment, lots)
    arrived = {line.pk: quantities.get(line.pk, line.quantity) for line in lines}
    if unknown := quantities.keys() - arrived.keys():
        raise Refused(f"{shipment} has no line with id {min(unknown)}.")
    for line in lines:
        if arrived[line.pk] > line.quantity:
            raise Refused(f"{shipment} carried {exact(line.quantity)} for {line}, not {exact(arrived[line.pk])}.")
        line.delivered_quantity = arrived[line.pk]
        line.save()
    shipment.status, shipment.delivered_on = Status.DELIVERED, on or today
    short = sum(line.quantity - arrived[line.pk] for line in lines)
    shipment_record(user, shipment, "deliver", f"Delivered{f', {exact(short)} short' if short else ''}", on)

    def part(line: ShipmentLine, of: OrderLine) -> Part:
        last = (
            of.shipped_quantity >= of.quantity
            and not of.shipment_lines.filter(shipment__status__in=Shipment.LIVE).exists()
        )
        return Part(of.pk, min(arrived[line.pk], of.open_quantity), close=last, lots=named.get(line.pk, ()))

    for order, parts in _by_order(shipment, part).items():
        order_receive(user=user, order=order, parts=parts, shipment=shipment)
    _tell_the_plan(shipment)


@transaction.atomic
def shipment_cancel(*, user: User | None, shipment: Shipment, version: int | None = None) -> None:
    shipment = shipment_claim(user, shipment, version, Status.PLANNED)
    shipment.status = Status.CANCELLED
    shipment_record(user, shipment, "cancel", "Cancelled")
    _tell_the_plan(shipment)
