"""A grid's cells, which a template loop draws too slowly, and what the plant adds to other apps' pages."""

from collections.abc import Iterable
from typing import Any

from django import template
from django.utils import timezone
from django.utils.safestring import SafeString

from common.methods.arrays import Floats
from common.templatetags.common import num
from inventory.models import ItemLocation, Order
from inventory.selectors.access import within
from manufacturing.models import OrderPart
from manufacturing.planning.loads import Load
from manufacturing.selectors.machines import moment_at
from manufacturing.selectors.records import plan_date
from manufacturing.selectors.shop_words import lasting, timed_as
from manufacturing.selectors.subcontracts import lines_to_send, parts_at_vendors, parts_of_item_at_vendors

register = template.Library()


def _figures(toned: Iterable[tuple[str, str]]) -> SafeString:
    """Only for what `num` gives, which needs no escaping."""
    return SafeString("".join(f'<td class="num {tone}">{figure}</td>' for tone, figure in toned))


@register.simple_tag
def cells(values: Floats, zeros: bool = False, places: int | None = None) -> SafeString:
    return _figures(("bad" * (n < 0), num(n, places or None) if n or zeros else "") for n in values.tolist())


@register.simple_tag
def balance_cells(values: Floats, in_time_from: int) -> SafeString:
    """A shortage is marked only in the weeks that a new order would reach too late."""
    rows = [
        ("bad", f"! {num(n)}") if n < 0 and week < in_time_from else ("muted" * (n < 0), num(n))
        for week, n in enumerate(values.tolist())
    ]
    return _figures(rows)


@register.simple_tag
def load_cells(load: Load) -> SafeString:
    rows = zip(load.hours.tolist(), load.over.tolist(), strict=True)
    return _figures(
        ("bad", f"! {num(n, 1)} of {num(n - over, 0)}") if over else ("", num(n, 1) if n else "") for n, over in rows
    )


@register.inclusion_tag("manufacturing/subcontracted.html", takes_context=True)
def subcontracted(context: Any, order: Order) -> dict[str, Any]:
    """On a purchase order: the parts that its vendor is to be sent, and those that it has."""
    user = context["user"]
    return {
        "to_send": lines_to_send(user, plan_date(timezone.localdate()), order),
        "there": parts_at_vendors(within(OrderPart.objects.filter(order_line__order=order), user)),
    }


@register.inclusion_tag("manufacturing/subcontracted.html")
def at_vendors(where: ItemLocation) -> dict[str, Any]:
    return {"there": parts_of_item_at_vendors(where)}


@register.filter
def moment(seconds: int) -> str:
    """A time that a shop schedule has stored."""
    return timed_as(moment_at(seconds))


register.filter("lasting", lasting)
