"""Receiving returned goods, and deciding what becomes of them."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact
from common.methods.errors import Conflict, Refused
from common.methods.wording import dated
from common.models import User
from common.models.roles import STAFF, require_role
from common.services.audit import audit
from inventory.models import Item, ItemLocation, LedgerEntry
from inventory.selectors.access import require_location
from inventory.selectors.named import item_named, item_scanned, location_named
from inventory.services.ledger import ledger_post, lock_stock
from manufacturing.models import CustomerReturn
from manufacturing.selectors.rebuild_schedule import programme_for
from manufacturing.services.rebuilds import JUDGES

Outcome = CustomerReturn.Outcome
#: The total that each outcome adds to, and its words.
EFFECTS = {
    "restock": ("restocked", "Restocked {}"),
    "refurbish": ("refurbishing", "Sent {} to be refurbished"),
    "remanufacture": ("cores", "Kept {} as cores"),
    "donate": ("donated", "Donated {}"),
    "scrap": ("scrapped", "Scrapped {}"),
}


@transaction.atomic
def return_receive(
    *,
    user: User | None,
    sku: str,
    location: str,
    quantity: Decimal,
    reason: str,
    customer: str = "",
    reference: str = "",
    received_on: date | None = None,
) -> CustomerReturn:
    """`sku` may be a bar code."""
    require_role(user, STAFF, "receive returns")
    place, today = location_named(location), timezone.localdate()
    require_location(user, place.pk)
    if quantity <= 0 or not reason.strip():
        raise Refused("Give a quantity above zero, and the reason for the return.")
    if received_on and received_on > today:
        raise Refused(f"{dated(received_on)} has not come yet. Receive the return when it arrives.")
    back = CustomerReturn.objects.create(
        item_location=ItemLocation.objects.get_or_create(item=item_scanned(sku), location=place)[0],
        quantity=quantity,
        undecided=quantity,
        received_on=received_on or today,
        customer=customer,
        reference=reference,
        reason=reason.strip(),
    )
    audit(user, "return.receive", back, f"Received {exact(quantity)} of {back.item_location}", location_id=place.pk)
    return back


def _becomes(back: CustomerReturn, outcome: str, quantity: Decimal, stock_as: str) -> Item | None:
    """The item whose stock the goods join."""
    item = back.item_location.item
    if stock_as and outcome != Outcome.RESTOCK:
        raise Refused("Only goods that are restocked can be stocked as another item.")
    if outcome == Outcome.RESTOCK:
        return item_named(stock_as) if stock_as else item
    if outcome != Outcome.REMANUFACTURE:
        return None
    programme = programme_for(item)
    if programme is None:
        raise Refused(f"{item} has no core item. A scheduler can set it up under Rebuilds.")
    if quantity % 1:
        raise Refused("Cores are whole units.")
    return programme.core.item


@transaction.atomic
def return_decide(
    *,
    user: User | None,
    back: CustomerReturn,
    outcome: str,
    quantity: Decimal,
    refurbished: bool = False,
    stock_as: str = "",
    note: str = "",
    version: int | None = None,
) -> str:
    """Decide some undecided units, or some that come back from being `refurbished`. Returns the decision in words."""
    require_role(user, JUDGES, "decide returns")
    place = back.item_location.location
    require_location(user, place.pk)
    lock_stock()
    back = CustomerReturn.objects.get(pk=back.pk)
    if version not in (None, back.version):
        raise Conflict(
            f"{back} changed since you saw it: {exact(back.undecided)} are undecided, "
            f"and {exact(back.refurbishing)} being refurbished. Nothing was saved."
        )
    if outcome not in EFFECTS or (refurbished and outcome == Outcome.REFURBISH):
        raise Refused("Choose what becomes of them. Refurbished units cannot be sent to be refurbished again.")
    source = "refurbishing" if refurbished else "undecided"
    if not 0 < quantity <= getattr(back, source):
        raise Refused(f"The quantity must be above zero, and at most the {exact(getattr(back, source))} {source}.")
    total, words = EFFECTS[outcome]
    summary = words.format(exact(quantity)) + " after refurbishing" * refurbished
    if item := _becomes(back, outcome, quantity, stock_as.strip()):
        where = ItemLocation.objects.get_or_create(item=item, location=place)[0]
        ledger_post(
            [LedgerEntry(item_location=where, kind="return", quantity=quantity, user=user, reference=str(back))]
        )
        summary += f", under {where}"
    setattr(back, source, getattr(back, source) - quantity)
    setattr(back, total, getattr(back, total) + quantity)
    back.version += 1
    back.save()
    audit(user, f"return.{outcome}", back, f"{summary}: {note}" if note else summary, location_id=place.pk)
    return summary
