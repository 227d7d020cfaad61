"""Sending an order, and numbering what changes after that."""

from django.db import transaction
from django.utils import timezone

from common.methods.errors import Conflict, Refused
from common.models import User
from common.models.roles import BUYERS, require_role
from common.services.audit import audit
from inventory.models import Order, OrderRevision
from inventory.selectors.access import require_location
from inventory.services.ledger import lock_stock

NOW, WAS = " is now ", " It was "


def _merged(changes: list[str], change: str) -> list[str]:
    """A line that is changed twice between sendings is told once, from what the vendor knows to what holds now."""
    subject, named, _ = change.partition(NOW)
    earlier = next((one for one in changes if named and one.startswith(subject + NOW)), None)
    if earlier is None:
        return [*changes, change]
    return [
        *(one for one in changes if one != earlier),
        WAS.join([change.rpartition(WAS)[0], earlier.rpartition(WAS)[2]]),
    ]


def revise(order: Order, change: str) -> None:
    """Note a change that the vendor has yet to be told of. Call it after `lock_stock`. A draft has no revisions."""
    order.refresh_from_db()
    if not (order.vendor_id and order.is_sent):
        return
    revision = order.revisions.filter(sent_at=None).first()
    if revision is None:
        order.revision += 1
        order.save(update_fields=["revision"])
        revision = OrderRevision(order=order, number=order.revision)
    revision.changes = _merged(revision.changes, change)
    revision.save()


def record_sending(order: Order, revision: int) -> None:
    """That revision, and any before it, has reached the vendor."""
    Order.objects.filter(pk=order.pk, sent_at=None).update(sent_at=timezone.now())
    order.revisions.filter(sent_at=None, number__lte=revision).update(sent_at=timezone.now())


def require_whole_order(user: User | None, order: Order) -> None:
    for location_id in set(order.lines.values_list("item_location__location", flat=True)):
        require_location(user, location_id)


@transaction.atomic
def order_mark_sent(*, user: User, order: Order) -> None:
    """It went by post, by telephone or through the vendor's own site."""
    require_role(user, BUYERS, "send orders")
    require_whole_order(user, order)
    lock_stock()
    order.refresh_from_db()
    if not order.vendor_id:
        raise Refused(f"{order} is a transfer. It is shipped, not sent.")
    if order.is_sent and not order.revisions.filter(sent_at=None).exists():
        raise Conflict(f"{order} has been sent, and has not changed since.")
    record_sending(order, order.revision)
    place = order.lines.values_list("item_location__location", flat=True).first()
    audit(user, "order.send", order, f"Marked {order.title} as sent", location_id=place)
