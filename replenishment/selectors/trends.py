"""A manager's figures, week by week."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import Sum

from common.models import User
from inventory.selectors.access import within
from replenishment.models import Snapshot

WEEKS, FILL_DAYS = 52, 28
FIGURES = "stock", "excess", "yearly_demand", "asked", "served", "late", "awaiting"


@dataclass(frozen=True)
class Week:
    """As its last plan saw it. Money is at cost."""

    day: date
    #: The share of the forecast that found stock, over the plans of the last `FILL_DAYS` days.
    fill_rate: float | None
    stock: float
    turns: float | None
    excess: float
    late: float
    awaiting: float


def trends(user: User, today: date) -> list[Week]:
    found = Snapshot.objects.filter(day__gt=today - timedelta(7 * WEEKS + FILL_DAYS))
    sums = {f"all_{name}": Sum(name) for name in FIGURES}
    rows = within(found, user, "location").order_by("day").values_list("day").annotate(**sums)
    days = {day: dict(zip(FIGURES, figures, strict=True)) for day, *figures in rows}
    weeks = []
    for day in list({day.isocalendar()[:2]: day for day in days}.values())[-WEEKS:]:
        one, recent = days[day], [days[at] for back in range(FILL_DAYS) if (at := day - timedelta(back)) in days]
        asked, served = (sum(figures[name] for figures in recent) for name in ("asked", "served"))
        turns = one["yearly_demand"] / one["stock"] if one["stock"] else None
        fill_rate = served / asked if asked else None
        weeks.append(Week(day, fill_rate, one["stock"], turns, one["excess"], one["late"], one["awaiting"]))
    return weeks
