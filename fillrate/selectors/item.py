"""What the item page lists beside its timeline. Whoever may see an item-location may see all of these."""

from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from common.models import User
from common.selectors.access import allowed_locations
from common.selectors.prepared import prepared
from forecasting.models import Adjustment, Forecast
from inventory.models import Demand, ItemLocation, LedgerEntry, LotStock, OrderLine, VendorItem
from inventory.selectors.visible import PLACE
from replenishment.models import Proposal


def _one(pk: int) -> QuerySet[Any]:
    sources = Demand.objects.all(), Forecast.objects.exclude(method="none"), Adjustment.objects.all()
    sold, forecast, typed = (Exists(rows.filter(item_location=OuterRef("pk"))) for rows in sources)
    found = ItemLocation.objects.filter(pk=pk).select_related("item", "location", "stock", "policy")
    return found.annotate(has_demand=Q(sold) | Q(forecast) | Q(typed))


def _may_see(user: User, where: ItemLocation) -> bool:
    return not (allowed := allowed_locations(user)) or where.location_id in allowed


def visible_item_location(user: User, pk: int) -> ItemLocation | None:
    """With `has_demand`, past or forecast."""
    where = prepared(_one, pk).first() if pk < 2**63 else None
    return where if where and _may_see(user, where) else None


def _places(item: int) -> QuerySet[ItemLocation]:
    places = ItemLocation.objects.filter(item=item).select_related("location", "stock").order_by("location__code")
    return places.only("location__code", "stock__on_hand")


def _proposals(pk: int) -> QuerySet[Proposal]:
    lines = Proposal.objects.filter(item_location=pk, status__in=Proposal.PENDING)
    return lines.select_related("vendor", "source").defer("working", "grounds")


def _open_lines(pk: int) -> QuerySet[OrderLine]:
    return OrderLine.objects.filter(item_location=pk, status="open").select_related(*PLACE, "order")[:50]


def _ledger(pk: int) -> QuerySet[LedgerEntry]:
    return LedgerEntry.objects.filter(item_location=pk)[:8]


def _terms(item: int) -> QuerySet[VendorItem]:
    return VendorItem.objects.filter(item=item, active=True).select_related("vendor").order_by("-preferred")


def _parcels(pk: int) -> QuerySet[LotStock]:
    parcels = LotStock.objects.filter(item_location=pk).select_related("lot")
    return parcels.order_by(F("lot__expires_on").asc(nulls_last=True), "lot_id")


def item_lists(user: User, where: ItemLocation) -> dict[str, list[Any]]:
    return {
        "elsewhere": [place for place in prepared(_places, where.item_id) if _may_see(user, place)],
        "proposals": list(prepared(_proposals, where.pk)),
        "open_lines": list(prepared(_open_lines, where.pk)),
        "ledger": list(prepared(_ledger, where.pk)),
        "terms": list(prepared(_terms, where.item_id)),
        "parcels": list(prepared(_parcels, where.pk)),
    }
