from typing import Any

from django.db.models import Q, QuerySet

from common.models import User
from common.models.roles import BUYERS, SCHEDULERS, Roles
from integration.models import Book, Connection, Handover, Notice, Sync
from inventory.selectors.access import within
from inventory.selectors.visible import visible_orders
from manufacturing.models import WorkOrder


def who_answers(book: str) -> Roles:
    return SCHEDULERS if book == Book.WORK else BUYERS


def visible_notices(user: User | None) -> QuerySet[Notice]:
    return within(Notice.objects.select_related("answered_by"), user, "location")


def notices_for(user: User) -> QuerySet[Notice]:
    """Those that wait for this person's role."""
    return visible_notices(user).filter(answer="", book__in=[b for b in Book.values if user.role in who_answers(b)])


def visible_handovers(user: User) -> QuerySet[Handover]:
    work: Any = within(WorkOrder.objects.all(), user).values("pk")
    orders: Any = visible_orders(user).values("pk")
    return Handover.objects.filter(Q(book=Book.WORK, order_id__in=work) | (~Q(book=Book.WORK) & Q(order_id__in=orders)))


def troubled_syncs() -> list[Sync]:
    """The last sync of each connection, where it stopped, failed or was killed."""
    latest = (one.syncs.select_related("run", "connection").first() for one in Connection.objects.filter(active=True))
    return [sync for sync in latest if sync and sync.state in (Sync.Status.STOPPED, Sync.Status.FAILED)]
