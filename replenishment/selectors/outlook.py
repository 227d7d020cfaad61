"""The last plan's outlook and advice, as far as a person may see them."""

from datetime import date

from django.db.models import F, Q, QuerySet

from common.models import User
from inventory.selectors.access import within
from inventory.selectors.visible import PLACE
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
    current = LineAdvice.objects.filter(order_line__status="open", order_line__version=F("line_version"))
    related = "order_line__order__vendor", "order_line__order__source", "order_line__item_location__item"
    return within(current.select_related(*PLACE, *related), user)
