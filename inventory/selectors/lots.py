"""The lots that a person may see, and what is to be done about them."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet, Subquery, Sum

from common.methods.amounts import to_decimal
from common.models import Company, User
from common.selectors.access import allowed_locations
from inventory.methods.picking import Parcel
from inventory.models import Hold, LedgerEntry, Lot, LotStock, OrderLine, Shipment, ShipmentLine, Spoilage
from inventory.selectors.access import within
from inventory.selectors.shelves import shelves

#: How far ahead a lot that will not sell in time is called out.
WARN_DAYS = 90
STATES = {"stock": "In stock", "expiring": "Will expire unsold", "expired": "Expired", "held": "Held"}


def visible_lots(user: User | None) -> QuerySet[Lot]:
    """Those that have been at one of the person's locations."""
    lots = Lot.objects.select_related("item")
    here = within(LedgerEntry.objects.filter(lot=OuterRef("pk")), user)
    return lots.filter(Exists(here)) if allowed_locations(user) else lots


def lots_with_stock(user: User | None) -> QuerySet[Any]:
    """Each with `on_hand`, `held`, and the `unsold` and `unsold_value` that the last plan expects to expire."""

    def total(rows: QuerySet[Any], link: str, name: str) -> Subquery:
        own = within(rows.filter(**{link: OuterRef("pk")}), user).order_by().values(link)
        return Subquery(own.annotate(total=Sum(name)).values("total"))

    return visible_lots(user).annotate(
        on_hand=total(LotStock.objects.all(), "lot", "quantity"),
        held=total(Hold.objects.filter(status=Hold.Status.HELD), "held_lot", "quantity"),
        unsold=total(Spoilage.objects.all(), "lot", "quantity"),
        unsold_value=total(Spoilage.objects.all(), "lot", "value"),
    )


def in_state(lots: QuerySet[Any], state: str, user: User | None, today: date) -> QuerySet[Any]:
    lots = lots.filter(pk__in=within(LotStock.objects.filter(quantity__gt=0), user).values("lot_id"))
    if state == "expiring":
        soon = lots.filter(expires_on__range=(today, today + timedelta(WARN_DAYS)))
        return soon.filter(pk__in=within(Spoilage.objects.all(), user).values("lot_id"))
    if state == "held":
        return lots.filter(pk__in=within(Hold.objects.filter(status=Hold.Status.HELD), user).values("held_lot_id"))
    return lots.filter(expires_on__lt=today) if state == "expired" else lots


def possible_deliveries(lot: Lot, user: User | None) -> list[OrderLine]:
    """Beside an ERP, the latest purchases that a lot could have come on, while none is known."""
    if not Company.current().erp_name or lot.ledger.filter(kind=LedgerEntry.Kind.RECEIPT).exists():
        return []
    lines = OrderLine.objects.filter(item_location__in=lot.stock.values("item_location"), order__kind="purchase")
    return list(
        within(lines, user).exclude(status="cancelled").select_related("order__vendor").order_by("-due_on")[:30]
    )


def shipment_lots(shipment: Shipment, lines: list[ShipmentLine], today: date) -> dict[int, list[Parcel]]:
    """By shipment line id, the lots that it carried or, before it leaves, those to pick."""
    found: dict[int, list[Parcel]] = defaultdict(list)
    if shipment.status == Shipment.Status.PLANNED and shipment.origin_id:
        stock = LotStock.objects.filter(
            item_location__location=shipment.origin_id,
            item_location__item__in=[line.carried.item_location.item_id for line in lines],
        )
        senders = dict(stock.values_list("item_location__item_id", "item_location_id"))
        at_hand = shelves(senders.values())
        for line in lines:
            if shelf := at_hand.get(senders.get(line.carried.item_location.item_id, 0)):
                for parcel in shelf.pick(line.quantity, usable_on=today):
                    shelf.add(Parcel(parcel.lot_id, parcel.bin, -parcel.quantity))
                    found[line.pk].append(parcel)
        return dict(found)
    places = {(line.order_line_id, line.customer_line_id): line.pk for line in lines}
    entries = shipment.ledger.exclude(lot=None).exclude(kind=LedgerEntry.Kind.TRANSFER_IN).order_by("lot_id")
    names = "order_line_id", "customer_line_id", "lot_id", "lot__code", "lot__expires_on"
    for ours, theirs, lot_id, code, expires_on, quantity in entries.values_list(*names).annotate(Sum("quantity")):
        carried: Decimal = abs(to_decimal(quantity))
        found[places.get((ours, theirs), 0)].append(Parcel(lot_id, "", carried, code, expires_on))
    return dict(found)
