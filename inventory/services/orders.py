"""Placing, changing and cancelling purchase and transfer orders."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import count

from django.db import transaction

from common.methods.amounts import exact, to_decimal
from common.methods.errors import Conflict, Refused
from common.methods.wording import dated
from common.models import AuditEntry, User
from common.models.roles import BUYERS, require_role
from common.services.audit import audit, audit_entry
from common.services.bulk import update_objects
from inventory.methods.thresholds import earned
from inventory.models import Order, OrderLine, Threshold
from inventory.selectors.access import require_location
from inventory.selectors.ownership import require_own_order
from inventory.selectors.rates import Rates
from inventory.services.ledger import lock_stock
from inventory.services.revisions import revise

PREFIXES = {"purchase": "PO", "transfer": "TO"}


def _rate(order: Order, currency: str, rates: Rates) -> Decimal:
    return order.rate if currency and currency == order.currency else rates.required(currency)


def agree_terms(orders: Sequence[tuple[Order, list[OrderLine]]]) -> None:
    """Fix on each purchase the Incoterm, discount and freight that its size earns today."""
    tiers, rates = defaultdict(list), Rates()
    for tier in Threshold.objects.filter(vendor__in={order.vendor_id for order, _ in orders}):
        tiers[tier.vendor_id].append(tier)
    for order, lines in orders:
        if vendor := order.vendor:
            value = sum((line.vendor_value for line in lines), Decimal(0))
            weight, volume = (
                sum((line.quantity * (getattr(line.item_location.item, name) or 0) for line in lines), Decimal(0))
                for name in ("weight", "volume")
            )
            terms = earned(
                tiers[vendor.pk], rates.convert(value, order.currency, vendor.currency) or Decimal(0), weight, volume
            )
            order.incoterm = f"{vendor.incoterm} {vendor.incoterm_place}".strip() if vendor.incoterm else ""
            order.discount = terms.discount
            freight = None if terms.free_freight else vendor.freight_cost
            order.freight_cost = to_decimal(freight * _rate(order, vendor.currency, rates)) if freight else Decimal(0)


def orders_create(*, user: User | None, orders: Sequence[tuple[Order, list[OrderLine]]]) -> list[Order]:
    """Number and save approved orders with their lines. Approval is the only caller that people can reach."""
    lock_stock()
    # Imported orders may use any number, so each candidate is checked against them.
    taken = {
        n.upper() for n in Order.objects.filter(imported=True, number__contains="O-").values_list("number", flat=True)
    }
    sequence = count(Order.last_number() + 1)
    for order, _ in orders:
        order.created_by = user
        while not order.number or order.number in taken:
            order.sequence = next(sequence)
            order.number = f"{PREFIXES[order.kind]}-{order.sequence:05}"
    agree_terms(orders)
    created = Order.objects.bulk_create([order for order, _ in orders])
    for order, lines in orders:
        for number, line in enumerate(lines, 1):
            line.order, line.line = order, str(number)
    OrderLine.objects.bulk_create([line for _, lines in orders for line in lines])
    AuditEntry.objects.bulk_create(
        audit_entry(
            user,
            "order.create",
            order,
            f"Placed {order} with {order.supplier}",
            location_id=lines[0].item_location.location_id,
        )
        for order, lines in orders
    )
    return created


def lines_claim(order: Order, versions: Mapping[int, int | None]) -> list[OrderLine]:
    """Lock and return open lines of `order` by id. A version, where given, must be the current one."""
    if not versions:
        raise Refused("Give a quantity for at least one line.")
    lock_stock()
    stored = order.lines.select_related("item_location__item", "item_location__location")
    lines = [line for line in stored if line.pk in versions]
    if missing := versions.keys() - {line.pk for line in lines}:
        raise Refused(f"{order} has no line with id {min(missing)}.")
    for line in lines:
        if line.status != OrderLine.Status.OPEN:
            raise Conflict(f"{line} is already {line.status}. Nothing was saved.")
        if versions[line.pk] not in (None, line.version):
            raise Conflict(
                f"{line} changed since you saw it: {exact(line.received_quantity)} of {exact(line.quantity)} "
                "are now received. Nothing was saved."
            )
    return lines


def lines_save(lines: Sequence[OrderLine]) -> None:
    for line in lines:
        line.version += 1
    changing = ["quantity", "expected_on", "shipped_quantity", "received_quantity", "received_on", "status", "version"]
    update_objects(lines, [*changing, "date_fixed", "due_on", "unit_cost", "vendor_price"])


def audit_order(user: User | None, action: str, lines: Sequence[OrderLine], summary: str) -> None:
    audit(user, f"order.{action}", lines[0].order, summary, location_id=lines[0].item_location.location_id)


@transaction.atomic
def order_cancel(*, user: User, order: Order, reason: str, line_ids: Sequence[int] = ()) -> None:
    """Cancel what is still open, on the given lines or on all. What was received stays."""
    require_role(user, BUYERS, "cancel orders")
    if not reason.strip():
        raise Refused("Give a reason for cancelling.")
    lock_stock()
    wanted = list(line_ids) or list(order.lines.filter(status="open").values_list("pk", flat=True))
    if not wanted:
        raise Conflict(f"{order} has nothing open to cancel.")
    lines = lines_claim(order, dict.fromkeys(wanted))
    require_own_order(Order.objects.get(pk=order.pk), "cancel it")
    for line in lines:
        require_location(user, line.item_location.location_id)
        if (moving := line.shipped_quantity - line.received_quantity) > 0:
            raise Refused(f"{line} has {exact(moving)} in transit. Receive it, or close it short, first.")
        line.status = OrderLine.Status.CLOSED if line.received_quantity else OrderLine.Status.CANCELLED
        revise(order, f"Nothing more is wanted on line {line.line} ({line.item_location.item}).")
    lines_save(lines)
    audit_order(
        user, "cancel", lines, f"Cancelled {order}, line {', '.join(line.line for line in lines)}: {reason.strip()}"
    )


@transaction.atomic
def order_line_confirm(
    *,
    user: User,
    line: OrderLine,
    version: int | None,
    expected_on: date | None,
    quantity: Decimal | None = None,
    date_fixed: bool | None = None,
) -> None:
    """Record the vendor's word on a line. The next plan counts on that date and quantity.

    With `date_fixed` it also stops asking for the line to come sooner, and orders what is needed before then.
    """
    require_role(user, BUYERS, "confirm order lines")
    require_location(user, line.item_location.location_id)
    (line,) = lines_claim(line.order, {line.pk: version})
    before = f"{exact(line.quantity)} on {dated(line.arrives_on)}"
    if quantity is not None and quantity != line.quantity:
        require_own_order(Order.objects.get(pk=line.order_id), "change its quantity")
        if quantity > line.quantity:
            raise Refused(f"{exact(line.quantity)} were approved. For more, change the line on its order's page.")
        if quantity <= 0 or quantity < max(line.received_quantity, line.shipped_quantity):
            raise Refused("The quantity must be above zero, and no less than was shipped or received.")
        revise(line.order, f"Line {line.line} ({line.item_location.item}) is cut to {exact(quantity)}.")
        line.quantity = quantity
        if quantity == line.received_quantity:
            line.status = OrderLine.Status.RECEIVED
    if expected_on and line.ordered_on and expected_on < line.ordered_on:
        raise Refused(f"{dated(expected_on)} is before the line was ordered.")
    line.expected_on = expected_on or line.arrives_on
    line.date_fixed = line.date_fixed if date_fixed is None else date_fixed
    after = f"{exact(line.quantity)} on {dated(line.arrives_on)}{' at the soonest' * line.date_fixed}"
    lines_save([line])
    audit_order(
        user,
        "confirm",
        [line],
        f"Confirmed {line}: {after}, was {before}",
    )


@transaction.atomic
def order_confirm(*, user: User, order: Order, versions: Mapping[int, int | None]) -> None:
    """The vendor has confirmed these lines as they stand."""
    require_role(user, BUYERS, "confirm order lines")
    if not versions:
        raise Refused(f"{order} has no line left to confirm.")
    for line in lines_claim(order, versions):
        order_line_confirm(user=user, line=line, version=line.version, expected_on=None)
