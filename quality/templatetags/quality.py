import math
from collections.abc import Sequence

from django import template

from common.methods.amounts import figure
from common.web.tags import NONE
from quality.methods.readings import show

register = template.Library()


@register.filter
def readings(values: Sequence[float]) -> str:
    return "; ".join(map(show, values))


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
