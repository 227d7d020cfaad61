from typing import Any

from django import template

from integration.models import Book, Handover
from integration.selectors.lines import Lines
from integration.selectors.visible import visible_notices
from inventory.models import Order

register = template.Library()


@register.inclusion_tag("integration/whereabouts.html", takes_context=True)
def whereabouts(context: Any, order: Any) -> dict[str, Any]:
    """Where a purchase, transfer or work order is, and what a person should see about it."""
    book = order.kind if isinstance(order, Order) else Book.WORK
    lines, handover = (
        Lines(book),
        Handover.objects.filter(book=book, order_id=order.pk).select_related("sent_in").first(),
    )
    theirs = lines.in_place_of(order.pk) if handover and handover.known_as else []
    return {
        "handover": handover,
        "theirs": {line.number: Handover(book=book, order_id=line.order_id).get_absolute_url() for line in theirs},
        "notices": visible_notices(context["user"]).filter(book=book, order_id=order.pk, answer=""),
        "order": order,
        "company": context["company"],
        "can": context["can"],
    }
