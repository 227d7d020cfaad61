"""The records that a person may see, for pages and the API alike."""

from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from common.models import AuditEntry, User
from common.selectors.access import allowed_locations
from inventory.models import (
    CycleCount,
    Increase,
    ItemLocation,
    LedgerEntry,
    Order,
    OrderLine,
    OrderRevision,
    Shipment,
    ShipmentLine,
)
from inventory.selectors.access import within

PLACE = "item_location__item", "item_location__location"
NEVER_SENT = Q(sent_at=None, imported=False, listed=False, handed_over=False)


def visible_lines(user: User) -> QuerySet[OrderLine]:
    """Both ends of a transfer see it."""
    lines, allowed = OrderLine.objects.select_related(*PLACE), allowed_locations(user)
    return lines.filter(Q(item_location__location__in=allowed) | Q(order__source__in=allowed)) if allowed else lines


def visible_orders(user: User) -> QuerySet[Order]:
    orders = Order.objects.select_related("vendor", "source")
    return (
        orders.filter(Exists(visible_lines(user).filter(order=OuterRef("pk")))) if allowed_locations(user) else orders
    )


def visible_item_locations(user: User) -> QuerySet[ItemLocation]:
    return within(ItemLocation.objects.select_related("item", "location", "stock"), user, "location")


def visible_ledger(user: User) -> QuerySet[LedgerEntry]:
    return within(LedgerEntry.objects.select_related(*PLACE, "user", "reversal", "lot"), user)


def visible_audit(user: User) -> QuerySet[AuditEntry]:
    entries, allowed = AuditEntry.objects.select_related("user"), allowed_locations(user)
    return entries.filter(Q(location_id__in=allowed) | Q(user=user)) if allowed else entries


def visible_counts(user: User) -> QuerySet[CycleCount]:
    return within(CycleCount.objects.select_related(*PLACE, "counted_by"), user)


def late_lines(user: User, today: date) -> QuerySet[OrderLine]:
    return visible_lines(user).filter(Q(expected_on__lt=today) | Q(expected_on=None, due_on__lt=today), status="open")


def visible_shipments(user: User) -> QuerySet[Shipment]:
    shipments, allowed = Shipment.objects.select_related("carrier", "origin", "destination"), allowed_locations(user)
    return shipments.filter(Q(origin__in=allowed) | Q(destination__in=allowed)) if allowed else shipments


def shipment_lines(shipment: Shipment | None = None) -> QuerySet[ShipmentLine]:
    lines = shipment.lines.all() if shipment else ShipmentLine.objects.all()
    return lines.select_related(
        "order_line__order", "order_line__item_location__item", "customer_line__item_location__item"
    )


def waiting_increases(user: User) -> QuerySet[Increase]:
    found = Increase.objects.filter(status="pending", order_line__status="open")
    return within(found.select_related("order_line__order", "asked_by"), user, "order_line__item_location__location")


def unsent_orders(user: User) -> QuerySet[Order]:
    """Purchases that are drafts, or have a revision that the vendor has not had."""
    is_open = Exists(
        OrderLine.objects.filter(order=OuterRef("pk"), status="open", received_quantity=0, expected_on=None)
    )
    draft = Q(is_open) & NEVER_SENT
    revised = Q(pk__in=OrderRevision.objects.filter(sent_at=None).values("order"))
    return visible_orders(user).filter(draft | revised, kind="purchase")


def unconfirmed_lines(user: User, order: Order) -> QuerySet[OrderLine]:
    return visible_lines(user).filter(order=order, status="open", expected_on=None)
