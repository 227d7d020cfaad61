"""The shop's own sheet: a row for each subgroup, a column for each reading, and the day and the time apart."""

import re
from datetime import datetime, time, timedelta
from typing import Any

from common.documents.tables.columns import Cell, Column, Real
from common.documents.tables.layout import Layout
from common.documents.tables.names import name_key
from quality.methods.constants import LARGEST_SUBGROUP

#: Such as x1, "Reading 2", a bare 3, or a second "value".
NUMBERED = re.compile(
    r"(x|r|m|n|value|val|reading|measurement|meas|obs|observation|piece|part|sample|)(?:number)?(\d{1,2})"
)
READINGS = [f"reading_{number}" for number in range(1, LARGEST_SUBGROUP + 1)]


class TimeOfDay(Cell):
    kind = "time of day"

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> time:
        if isinstance(value, float) and 0 <= value < 1:
            value = timedelta(seconds=round(value * 86_400))
        if isinstance(value, timedelta):
            value = datetime.min + abs(value) % timedelta(1)
        if isinstance(value, datetime | time):
            return time(value.hour, value.minute, value.second)
        for form in ("%H:%M", "%H:%M:%S", "%I:%M%p", "%I:%M:%S%p", "%I%p", "%H.%M", "%Hh%M"):
            try:
                return datetime.strptime(str(value).replace(" ", ""), form).time()
            except ValueError:
                continue
        raise ValueError("is not a time such as 14:05")


COLUMNS = [*(Column(name, Real()) for name in READINGS), Column("time_of_day", TimeOfDay())]


def _take(layout: Layout, name: str, at: int) -> None:
    for other, places in list(layout.found.items()):
        if at in places:
            layout.found[other] = [place for place in places if place != at]
            if not layout.found[other]:
                del layout.found[other]
    layout.give(name, at)


def arrange(layout: Layout) -> None:
    keys, moments = [name_key(label) for label in layout.labels], layout.claims.get("taken_at", [])
    clock = [claim.at for claim in moments if keys[claim.at] == "time"]
    if clock and (days := [claim.at for claim in moments if claim.at not in clock]):
        layout.give("taken_at", days[0])
        _take(layout, "time_of_day", clock[0])

    spare = [*layout.unknown, *(at for name in ("value", *READINGS) for at in layout.found.get(name, []))]
    families: dict[str, list[tuple[int, int]]] = {}
    for at in sorted(spare):
        if numbered := NUMBERED.fullmatch(keys[at] if keys[at][-1:].isdigit() else f"{keys[at]}1"):
            families.setdefault(numbered[1], []).append((int(numbered[2]), at))
    own = [layout.found[name][0] for name in READINGS if name in layout.found]
    largest: list[tuple[int, int]] = max(families.values(), key=len, default=[])
    places = [at for _, at in sorted(largest)]
    if not 2 <= len(places) <= LARGEST_SUBGROUP or not set(layout.found.get("value", places)) <= set(places):
        if own and "value" not in layout.found:
            _take(layout, "value", own[0])
        return
    for name in READINGS:
        layout.unknown += layout.found.pop(name, [])
    for name, at in zip(READINGS, places, strict=False):
        _take(layout, name, at)
    given = {"value", "characteristic", *["subgroup"] * ("taken_at" in layout.found)}
    layout.missing = [name for name in layout.missing if name not in given]
