"""Units in a header or a cell, as in "Lead time (weeks)" and "14 days"."""

import re
from fractions import Fraction

from common.documents.tables.columns import Column, Number

#: By each word for a unit, how many of the column's own unit it is.
Units = dict[str, Fraction]


def _units(**sizes: tuple[int | Fraction, str]) -> Units:
    return {word.strip(): Fraction(size) for size, words in sizes.values() for word in words.split(",")}


HOURS = _units(
    hour=(1, "hours, hour, hrs, hr, h, std"),
    minute=(Fraction(1, 60), "minutes, minute, mins, min"),
    second=(Fraction(1, 3600), "seconds, second, secs, sec, s"),
)
MINUTES = {word: size * 60 for word, size in HOURS.items()}
DAYS = _units(
    day=(1, "days, day, d, calendar days, tage, jours, días"),
    working=(Fraction(7, 5), "working days, work days, workdays, business days, business day, working day"),
    week=(7, "weeks, week, wks, wk, w, wochen, semaines, semanas"),
    month=(30, "months, month, mths, mo, monate, mois, meses"),
    year=(365, "years, year, yrs, yr"),
    hour=(Fraction(1, 24), "hours, hour, hrs, hr, h"),
)
WORKING_DAYS = _units(day=(1, "days, day, d, working days, work days, business days"), week=(5, "weeks, week, wks, wk"))
PIECES = _units(piece=(1, "ea, each, pc, pcs, piece, pieces, unit, units, nos, stk"), many=(1000, "000s, thousands"))
PERCENT = _units(percent=(Fraction(1, 100), "%, percent, pct"))
PRICES = _units(one=(1, "each, ea"), hundred=(Fraction(1, 100), "per 100"), thousand=(Fraction(1, 1000), "per 1000"))
COUNTS = ("quantity", "on_hand", "multiple", "safety_stock", "order_point", "order_level")


def units_of(column: Column) -> Units:
    """They follow from the column's name, which ends in its own unit."""
    name, widget = column.name, column.widget
    if not isinstance(widget, Number):
        return {}
    if name.endswith("_days"):
        return WORKING_DAYS if name == "work_days" else DAYS
    if "hours" in name:
        return HOURS
    if name.endswith("_minutes"):
        return MINUTES
    if name.endswith(COUNTS):
        return PIECES
    if name in ("unit_cost", "unit_price"):
        return PRICES
    return PERCENT if 1 in (widget.most, widget.below) or name == "holding_rate" else {}


def header_unit(label: str, units: Units) -> tuple[str, str]:
    """The header without the unit that it ends in, and that unit. Without one, the header and nothing."""
    words = " ".join(re.findall(r"[^\W_]+|%", label.casefold()))
    for unit in sorted(units, key=len, reverse=True):
        if words == unit or words.endswith(f" {unit}"):
            return words.removesuffix(unit).strip().removesuffix(" in"), unit
    return label, ""


def cell_unit(cell: str, units: Units) -> tuple[str, str]:
    """As `header_unit`. A per cent sign stays, since it is read with the number."""
    found = re.fullmatch(r"(.*\d-?)\s*/?([^\W\d][\w ]*)\.?", cell) if units and len(cell) < 60 else None
    return (found[1], found[2].casefold()) if found and found[2].casefold() in units else (cell, "")
