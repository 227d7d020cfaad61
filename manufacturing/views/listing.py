from typing import Any

from django.http import HttpRequest

from manufacturing.planning.listing import GRAINS, by_day, by_period, doubted_entries
from manufacturing.planning.supply import Supply

MOST_LINES = 500


def listing_context(request: HttpRequest, supply: Supply, row: int) -> dict[str, Any]:
    """For manufacturing/listing.html."""
    grain = next((name for name in GRAINS if name == request.GET.get("by")), "day")
    lines = by_day(supply, row) if grain == "day" else by_period(supply, row, grain)
    shown = {"grains": GRAINS, "grain": grain, "lines": lines[:MOST_LINES], "left_off": max(len(lines) - MOST_LINES, 0)}
    return {"listing": shown, "doubted": doubted_entries(supply, row)}
