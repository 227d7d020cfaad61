"""A grid's cells. Each edit redraws hundreds, and a template loop over them took a fifth of its time."""

from django import template
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

from common.methods.arrays import Floats
from common.templatetags.common import num

register = template.Library()
CELL = '<td class="num {}">{}</td>'


@register.simple_tag
def cells(values: Floats, zeros: bool = False, places: int | None = None) -> SafeString:
    return format_html_join(
        "", CELL, (("bad" * (n < 0), num(n, places or None) if n or zeros else "") for n in values.tolist())
    )


@register.simple_tag
def balance_cells(values: Floats, in_time_from: int) -> SafeString:
    """A shortage is marked only in the weeks that a new order would reach too late."""
    rows = [
        ("bad", f"! {num(n)}") if n < 0 and week < in_time_from else ("muted" * (n < 0), num(n))
        for week, n in enumerate(values.tolist())
    ]
    return format_html_join("", CELL, rows)
