"""The last plan's outlook and advice, as far as a person may see them."""

from datetime import date

from django.db.models import F, Q, QuerySet
from django.db.models.functions import Coalesce

from common.models import User
from inventory.models import Order
from inventory.selectors.access import within
from inventory.selectors.visible import NEVER_SENT, PLACE
from replenishment.models import LineAdvice, Outlook

KINDS = {
    "expedite": Q(action="expedite"),
    "doubted": Q(doubted=True),
    "defer": Q(action="defer"),
    "cancel": Q(action="cancel", doubted=False),
}


def outlook_date() -> date | None:
    return Outlook.objects.values_list("as_of", flat=True).first()


def visible_outlook(user: User | None) -> QuerySet[Outlook]:
    rows = Outlook.objects.select_related(*PLACE).defer("orders")
    return within(rows, user).order_by("item_location__item__sku", "item_location__location__code")


def visible_advice(user: User | None) -> QuerySet[LineAdvice]:
    # A line that has only been cut is still too early.
    undeferred = Q(action="defer", due_on=Coalesce("order_line__expected_on", "order_line__due_on"))
    current = LineAdvice.objects.filter(
        Q(order_line__version=F("line_version")) | undeferred, order_line__status="open"
    )
    related = "order_line__order__vendor", "order_line__order__source", "order_line__item_location__item"
    return within(current.select_related(*PLACE, *related), user)


def can_wait(user: User | None) -> Q:
    """The order lines that are to be deferred, or cancelled whole. No one should chase them, however late they are."""
    whole = Q(quantity__gte=F("order_line__quantity") - F("order_line__received_quantity"))
    return Q(pk__in=visible_advice(user).filter(KINDS["defer"] | (KINDS["cancel"] & whole)).values("order_line"))


def to_chase(user: User | None) -> Q:
    """Of late lines, those that their supplier has, and that are neither to wait nor to be confirmed or cancelled."""
    doubted = Q(pk__in=visible_advice(user).filter(KINDS["doubted"]).values("order_line"))
    unsent = Q(order__in=Order.objects.filter(NEVER_SENT, kind="purchase"), expected_on=None, received_quantity=0)
    return ~(can_wait(user) | doubted | unsent | Q(order__kind="transfer", shipped_quantity=0))
