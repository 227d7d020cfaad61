import math
from collections.abc import Sequence
from typing import Any

from django import template
from django.utils.html import format_html

from common.methods.amounts import figure
from common.templatetags.common import NONE
from inventory.selectors.visible import visible_item_locations
from quality.methods.readings import show
from quality.models import Characteristic

register = template.Library()


@register.filter
def readings(values: Sequence[float]) -> str:
    return "; ".join(map(show, values))


@register.filter
def digits(value: float | str | None, count: int = 15) -> str:
    return show(value, count) if isinstance(value, int | float) else NONE


@register.filter
def specification(characteristic: Characteristic) -> str:
    """A limit on the share defective is in per cent, as its rates are."""
    if characteristic.chart in ("p", "laney_p") and characteristic.usl is not None:
        return f"at most {show(100 * characteristic.usl, 6)}%"
    return characteristic.specification


@register.filter
def headline(findings: Sequence[str]) -> str:
    """The first finding without its advice, and how many more there are."""
    return findings[0].split(":")[0].rstrip(".") + (f", and {len(findings) - 1} more" if findings[1:] else "")


@register.filter
def measured(value: float | str | None, sigma: float | str | None = None) -> str:
    """A statistic, to as many decimals as show a hundredth of the process's sigma."""
    if not isinstance(value, int | float):
        return NONE
    if not isinstance(sigma, float) or sigma <= 0:
        return show(value, 7)
    return figure(value, min(max(2 - math.floor(math.log10(sigma)), 0), 12))


@register.simple_tag(takes_context=True)
def item_link(context: Any, characteristic: Characteristic) -> str:
    """The item's page at the characteristic's own location, or else at another that the person may see."""
    kept = visible_item_locations(context["user"]).filter(item=characteristic.item).order_by("location__code")
    where = min(kept, key=lambda one: one.location_id != characteristic.location_id, default=None)
    return (
        format_html('<a href="{}">{}</a>', where.get_absolute_url(), where.item) if where else str(characteristic.item)
    )
