"""Putting whole lots on hold, and with them what is made from them. The caller has locked the stock."""

from collections.abc import Mapping, Sequence

from common.methods.amounts import exact
from common.models import AuditEntry, User
from common.selectors.bulk import listed
from common.services.audit import audit, audit_entry
from common.services.bulk import update_objects
from inventory.models import Hold, LedgerEntry, Lot, LotStock, Stock
from inventory.selectors.held_parts import held_part_words, held_parts_of_documents
from inventory.selectors.shelves import shelves
from inventory.selectors.trace import OUTPUTS
from inventory.services.lot_stock import hold_more


def hold_record(user: User | None, action: str, hold: Hold, verb: str, why: str) -> None:
    where = hold.item_location
    summary = f"{verb} {exact(hold.quantity)} of {where.item} at {where.location}" + (f": {why}" if why else "")
    audit(user, f"hold.{action}", hold, summary, location_id=where.location_id, lot=hold.lot)


def lots_stop(user: User | None, lots: Sequence[Lot]) -> list[Hold]:
    """Save the `hold_reason` that each lot has been given, and hold all of it that is free."""
    update_objects(lots, ["hold_reason", "held_for_id"])
    by_id, holds = {lot.pk: lot for lot in lots}, []
    kept = sorted(set(LotStock.objects.filter(lot_id__in=listed(by_id)).values_list("item_location_id", "lot_id")))
    found = shelves(place for place, _ in kept)
    stock = Stock.objects.in_bulk(found)
    for place, lot_id in kept:
        if free := found[place].free(lot_id):
            holds.append(hold := hold_more(stock[place], by_id[lot_id], free))
            hold.created_by, hold.reason = user, by_id[lot_id].hold_reason
            hold.save(update_fields=["created_by", "reason"])
            hold_record(user, "place", hold, "Held", hold.reason)
    update_objects(list(stock.values()), ["held"])
    AuditEntry.objects.bulk_create(
        audit_entry(user, "lot.hold", lot, f"Held lot {lot} of {lot.item} everywhere: {lot.hold_reason}")
        for lot in lots
    )
    return holds


def _reason(part: Lot) -> str:
    return f"Made from {held_part_words(part)}"[:500]


def products_stop(user: User | None, parts: Mapping[Lot, Lot]) -> list[Hold]:
    """Hold each product for the held lot that is in it."""
    for product, part in parts.items():
        product.hold_reason, product.held_for = _reason(part), part
    return lots_stop(user, list(parts)) if parts else []


def new_products_stop(entries: Sequence[LedgerEntry]) -> None:
    """What has just been made from a held lot is held too: its lot, or else the quantity that was reported."""
    made = [one for one in entries if one.kind in OUTPUTS and one.quantity > 0 and one.reference]
    parts, stopped = held_parts_of_documents({one.reference for one in made}), {}
    for entry in made:
        if not (held := parts.get(entry.reference)):
            continue
        if entry.lot_id:
            lot = Lot.objects.get(pk=entry.lot_id)
            if not lot.hold_reason and (uncleared := [part for part in held if part not in lot.cleared_of.all()]):
                stopped[lot] = uncleared[0]
        elif entry.kind == LedgerEntry.Kind.PRODUCTION:
            stock = Stock.objects.get(pk=entry.item_location_id)
            stock.held += entry.quantity
            stock.save(update_fields=["held"])
            hold = Hold.objects.create(
                item_location_id=stock.pk, lot=entry.reference[:64], quantity=entry.quantity, reason=_reason(held[0])
            )
            hold_record(None, "place", hold, "Held", hold.reason)
    products_stop(None, stopped)
