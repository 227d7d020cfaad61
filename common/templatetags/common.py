"""Filters and tags that every template has without `{% load %}`."""

import json
import math
from functools import lru_cache
from typing import Any

from django import template
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString

from common.documents.charts import Chart
from common.methods import amounts, wording

register = template.Library()

NONE = "–"
TONES = {
    "good": {
        "approved",
        "posted",
        "received",
        "succeeded",
        "completed",
        "shipped",
        "delivered",
        "released",
        "confirmed",
    },
    "warn": {"escalated", "held", "pending", "partial", "draft"},
    "bad": {"rejected", "failed", "late", "scrapped"},
    "info": {"open", "in transit", "running", "firm", "sent", "partly received"},
}


def _missing(value: Any) -> bool:
    return value is None or value == "" or not math.isfinite(value)


@register.filter
def num(value: Any, places: int | None = None) -> str:
    return NONE if _missing(value) else amounts.figure(value, places)


@register.filter
def exact(value: Any) -> str:
    """A stored quantity, unrounded."""
    return NONE if _missing(value) else amounts.exact(value)


@register.filter
def plain(value: Any) -> str:
    """A number for an input field."""
    return "" if _missing(value) else amounts.plain(value)


@register.filter
def money(value: Any) -> str:
    """Two decimals. The currency sign goes in the heading, or before it as `{{ company.currency }}`."""
    return num(value, 2)


@register.filter
def price(value: Any) -> str:
    return NONE if _missing(value) else amounts.price(value)


@register.filter
def percent(value: Any, places: int = 0) -> str:
    return NONE if _missing(value) else f"{amounts.figure(value * 100, places)}%"


@register.filter
def counted(value: Any, noun: str) -> str:
    return NONE if _missing(value) else wording.counted(value, noun)


@register.simple_tag
def icon(name: str) -> SafeString:
    """A Material Symbols icon, by its name."""
    return format_html('<span class="icon" aria-hidden="true" data-icon="{}"></span>', name)


@lru_cache(1000)
def _badge(text: str, tone: str) -> SafeString:
    tone = tone or next((name for name, words in TONES.items() if text.lower() in words), "")
    return format_html('<span class="badge {}">{}</span>', tone, SafeString(text))


@register.simple_tag
def badge(text: Any, tone: str = "") -> SafeString:
    """A state in words; the colour (good, warn, bad, info) only adds to them."""
    return _badge(conditional_escape(text), tone)


@register.simple_tag
def chart(spec: Chart) -> SafeString:
    return format_html(
        '<div class="chart" style="height:{}px"><canvas role="img" aria-label="{}" data-chart="{}"></canvas></div>',
        spec.height,
        spec.description,
        json.dumps(spec.as_json()),
    )
