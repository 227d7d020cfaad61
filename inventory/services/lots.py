"""Making lots, and changing their dates."""

from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from common.methods.errors import Conflict, Refused
from common.methods.wording import dated
from common.models import User
from common.models.locks import serialize
from common.models.roles import INSPECTORS, require_role
from common.services.audit import audit
from inventory.models import Item, Lot
from inventory.selectors.shelves import lot_if_any


def lot_ensure(item: Item, code: str, expires_on: date | None = None) -> Lot:
    """A new lot without a date gets the item's shelf life. Call `lock_stock` first."""
    lot = lot_if_any(item, code)
    if lot is None:
        if expires_on is None and item.shelf_life_days:
            expires_on = timezone.localdate() + timedelta(item.shelf_life_days)
        return Lot.objects.create(item=item, code=code.strip(), expires_on=expires_on)
    if expires_on and lot.expires_on is None:
        lot.expires_on = expires_on
        lot.save(update_fields=["expires_on"])
    if expires_on and lot.expires_on and expires_on != lot.expires_on:
        raise Refused(
            f"Lot {lot} of {item} expires on {dated(lot.expires_on)}, not {dated(expires_on)}. "
            "Check the label; an inspector can change the date on the lot's page."
        )
    return lot


@transaction.atomic
def lot_redate(*, user: User | None, lot: Lot, expires_on: date | None, reason: str, was: date | None) -> Lot:
    """Correct or extend the expiry. `was` is the date that the person saw."""
    require_role(user, INSPECTORS, "change a lot's expiry")
    serialize("stock")
    lot = Lot.objects.get(pk=lot.pk)
    old, new = (dated(day) if day else "none" for day in (lot.expires_on, expires_on))
    if was != lot.expires_on:
        raise Conflict(f"The expiry of lot {lot} has been changed to {old}. Reload the page.")
    if not reason.strip():
        raise Refused("Say why the date changes.")
    lot.expires_on = expires_on
    lot.save(update_fields=["expires_on"])
    lot.spoilage.all().delete()
    audit(user, "lot.redate", lot, f"Changed the expiry of lot {lot} of {lot.item} from {old} to {new}: {reason}")
    return lot
