"""Demand by week beside demand by day. A week is stored as its first day, so the same sales could count twice."""

import re
from collections.abc import Collection
from datetime import date

import numpy as np
from django.db.models import FloatField
from django.db.models.functions import Cast

from common.documents.tables.columns import as_text
from common.documents.tables.frame import Cells, CodedFrame, Outcome
from common.documents.tables.periods import NUMBERED
from common.methods.amounts import figure
from common.methods.arrays import Floats, Ints
from common.methods.wording import counted, dated
from common.selectors.bulk import listed, raw_rows
from common.services.bulk import delete_rows
from inventory.models import Demand, ItemLocation
from inventory.services.demand import DAY_BITS, UNIT, DemandRows, demand_key

WEEK = re.compile(r"(?<![a-z])(w|wk|week|kw|cw)\W?\d", re.IGNORECASE)
#: Stored demand is judged from so many days before the file. So many dates in it, all on one weekday, are weeks.
LOOK_BACK, FEWEST_WEEKS = 56, 3
ADD = "keep both, as other sales"


def names_weeks(cells: Cells) -> bool:
    """Whether the sheet's dates are weeks, if they turn out to be no months."""
    label, texts = cells.labels.get("date", "").casefold(), map(as_text, cells.columns["date"].values)
    is_named = bool(re.search(r"week(?!day|\W*end)", label))
    return is_named or all(WEEK.search(text) or NUMBERED.fullmatch(text) for text in texts)


def days_of(frame: CodedFrame) -> list[int]:
    """The distinct days, in order."""
    return sorted({value[0].toordinal() for value in frame.columns["date"].values if value and not value[1]})


def are_weeks(days: Collection[int], fewest: int) -> bool:
    return len(days) >= fewest and len({day % 7 for day in days}) == 1


def _stored(places: Ints, first: int, last: int) -> tuple[Ints, Ints, Floats]:
    """Ids, keys and quantities."""
    span = date.fromordinal(first), date.fromordinal(last)
    stored = Demand.objects.filter(item_location__in=listed(places.tolist()), whole_month=False, date__range=span)
    found = list(raw_rows(stored.values_list("pk", "item_location", "date", Cast("quantity", FloatField()))))
    ids, place, day = (np.array([r[n] if n < 2 else r[n].toordinal() for r in found], np.int64) for n in range(3))
    return ids, demand_key(place, day), np.array([row[3] for row in found], float)


def _named(key: int) -> str:
    day = date.fromordinal(key & (2**DAY_BITS - 1))
    return f"{ItemLocation.objects.get(pk=key >> DAY_BITS)} in the week of {dated(day)}"


def weeks_over_days(rows: DemandRows, places: Ints, days: list[int], outcome: Outcome, answer: str) -> int:
    """For a file of weeks. Returns how many stored days it removed."""
    ids, key, quantity = _stored(places, days[0], days[-1] + 6)
    at = (np.searchsorted(rows.key, key, side="right") - 1).clip(0)
    after = np.where(rows.whole_month[at], -1, key - rows.key[at])
    if not (inside := (after > 0) & (after < 7)).any():
        return 0
    cause = f"{counted(int(inside.sum()), 'stored day')}, such as those of {_named(int(rows.key[at[inside][0]]))}"
    if answer != "replace":
        outcome.doubt(None, "date", f"seems to hold weeks, which would count again the sales of {cause}")
        outcome.offer("weeks", "replace", "let the weeks replace their days")
        outcome.offer("weeks", "add", ADD)
        return 0
    outcome.step("date", f"holds weeks, which replace {cause}")
    held = np.bincount(at, quantity * ((after >= 0) & (after < 7)), len(rows.key))
    lowered = np.flatnonzero((np.bincount(at, inside, len(rows.key)) > 0) & (held > rows.millionths / UNIT + 1e-6))
    for one in lowered[:1].tolist():
        had = f"{_named(int(rows.key[one]))} had {figure(held[one])}"
        outcome.warn(None, "date", f"lowers {counted(len(lowered), 'week')} by replacing its days: {had}")
    delete_rows(Demand, ids[inside].tolist())
    return int(inside.sum())


def days_over_weeks(
    rows: DemandRows, places: Ints, days: list[int], stored_days: Collection[int], outcome: Outcome, answer: str
) -> int:
    """For a file of days. Returns how many stored weeks it removed."""
    near = {day for day in stored_days if days[0] - LOOK_BACK <= day <= days[-1]}
    if not are_weeks(near, 2) or not any(day + 7 in near for day in near):
        return 0
    # A slow item may sell on two Mondays by chance, but hardly a whole company on no other day.
    around = Demand.objects.filter(
        whole_month=False, date__range=(date.fromordinal(min(near)), date.fromordinal(max(near)))
    )
    if len(near) < FEWEST_WEEKS and around.exclude(date__in=list(map(date.fromordinal, near))).exists():
        return 0
    ids, key, quantity = _stored(places, days[0] - 6, days[-1])
    start, end = np.searchsorted(rows.key, key), np.searchsorted(rows.key, key + 7)
    twice = (end > start) & (rows.key[start.clip(max=len(rows.key) - 1)] != key) & (quantity != 0)
    if not twice.any():
        return 0
    example = f"{figure(quantity[twice][0])} of {_named(int(key[twice][0]))}"
    cause = f"{counted(int(twice.sum()), 'stored week')}, such as {example}"
    if answer != "replace":
        outcome.doubt(None, "date", f"has days within what seems to be {cause}; those sales would count twice")
        outcome.offer("weeks", "replace", "let the days replace their weeks")
        outcome.offer("weeks", "add", ADD)
        return 0
    outcome.step("date", f"has days that replace {cause}")
    delete_rows(Demand, ids[twice].tolist())
    return int(twice.sum())
