from fractions import Fraction

from django import template

from common.templatetags import common as tags

register = template.Library()


@register.filter
def figure(value: Fraction | float | None, places: int | None = None) -> str:
    """`num` for exact fractions. Without `places` it keeps enough decimals to tell two close times apart."""
    if value is None:
        return tags.NONE
    return (
        tags.exact(round(float(value), 3 if abs(float(value)) >= 0.1 else 6))
        if places is None
        else tags.num(float(value), places)
    )


@register.filter
def share(value: Fraction | None) -> str:
    return tags.percent(None if value is None else float(value), 1)


@register.filter
def pixels(value: Fraction | float) -> str:
    return f"{float(value):.2f}px"
