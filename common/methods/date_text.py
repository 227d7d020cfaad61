"""Dates as people write them. Whether 03/04/2026 lies in March is for its column to say."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone

DMY, MDY, YMD = "dmy", "mdy", "ymd"
ORDERS = (DMY, MDY, YMD)
NAMES = [
    "january jan januar janvier enero ene",
    "february feb februar février févr febrero",
    "march mar märz mär mrz mars marzo",
    "april apr avril avr abril abr",
    "may mai mayo",
    "june jun juni juin junio",
    "july jul juli juillet juil julio",
    "august aug août agosto ago",
    "september sep sept septembre septiembre",
    "october oct oktober okt octobre octubre",
    "november nov novembre noviembre",
    "december dec dezember dez décembre déc diciembre dic",
]
MONTHS = {name: number for number, names in enumerate(NAMES, 1) for name in names.split()}
WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,\s]+")
WEEK_WORD = r"(?:week|wk|w|cw|kw)\.?\s?"
WEEK = re.compile(rf"(\d{{4}})[-/\s]?{WEEK_WORD}(\d\d?)|{WEEK_WORD}(\d\d?)[-/.,\s]+(\d{{4}})", re.ASCII | re.IGNORECASE)
CLOCK = re.compile(r"(?:[\s,]+(?:at\s+)?|t)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?$", re.ASCII)
#: Hours ahead of UTC, for the zones whose letters mean one thing in trade.
ZONES = {"utc": 0, "gmt": 0, "z": 0, "bst": 1, "cet": 1, "cest": 2, "est": -5, "edt": -4, "cst": -6, "cdt": -5}
ZONES |= {"mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
ZONED = re.compile(
    rf"(.*\d:\d\d(?:[.,]\d+)?(?:\s*[ap]m)?)\s*(?:({'|'.join(ZONES)})|(?:gmt|utc)?([+-])([01]\d):?([0-5]\d))",
    re.ASCII | re.IGNORECASE,
)
#: A spreadsheet counts days from here. Only 1954 to 2119 are read so: a smaller number is likelier a mistake.
EPOCH, SERIALS = datetime(1899, 12, 30), (20_000, 80_000)


class Month(date):
    """A whole month, dated its first day."""


def readings(text: str) -> dict[str, date]:
    """What `text` means under each order of day, month and year under which it is a date, a time or a month."""
    if re.match(r"\d{4}-\d\d-\d\d", text):
        with suppress(ValueError):
            return dict.fromkeys(ORDERS, datetime.fromisoformat(text))
    if ":" in text and (zoned := ZONED.fullmatch(text[:80])):
        hours = ZONES[zoned[2].lower()] if zoned[2] else int(f"{zoned[3]}1") * (int(zoned[4]) + int(zoned[5]) / 60)
        zone, local = timezone(timedelta(hours=hours)), readings(zoned[1])
        return {order: at.replace(tzinfo=zone) for order, at in local.items() if isinstance(at, datetime)}
    if week := WEEK.fullmatch(text):
        with suppress(ValueError):
            return dict.fromkeys(ORDERS, datetime.fromisocalendar(int(week[1] or week[4]), int(week[2] or week[3]), 1))
        return {}
    if re.fullmatch(r"\d{5}([.,]\d+)?", text, re.ASCII):
        days = float(text.replace(",", "."))
        counted = EPOCH + timedelta(seconds=round(days * 86400))
        return dict.fromkeys(ORDERS, counted) if SERIALS[0] <= days <= SERIALS[1] else {}
    body, clock = WEEKDAY.sub("", text[:80].casefold()), time()
    if told := CLOCK.search(body):
        hour = int(told[1]) % 12 + 12 * (told[4] == "p") if told[4] else int(told[1])
        try:
            body, clock = body[: told.start()], time(hour, int(told[2]), int(told[3] or 0))
        except ValueError:
            return {}
    found: dict[str, date] = {}
    for order, (year, month, day) in _parts(body).items():
        with suppress(ValueError, KeyError, OverflowError):
            first = Month(_year(year), int(month) if month.isdigit() else MONTHS[month], 1)
            found[order] = datetime.combine(first.replace(day=int(day)), clock) if day else first
    return found


def _year(text: str) -> int:
    if len(text) not in (2, 4):
        raise ValueError(text)
    return int(text) if len(text) == 4 else int(text) + (2000 if int(text) < 70 else 1900)


def _parts(body: str) -> dict[str, tuple[str, str, str]]:
    """Year, month and day (empty for a month), by order."""
    if packed := re.fullmatch(r"(\d{4})(?:-?m)?(\d\d)(\d\d)?", body):
        return dict.fromkeys(ORDERS, (packed[1], packed[2], packed[3] or ""))
    body = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b", " ", body)
    if not re.fullmatch(r"[\w\s/.,'’-]+", body) or body[0] in "-.":
        return {}
    parts = re.findall(r"[0-9]+|[^\W\d_]+", body)
    named = [not part.isdigit() for part in parts]
    if len(parts) == 2:
        year, month = parts if len(parts[0]) == 4 and not named[0] else parts[::-1]
        return dict.fromkeys(ORDERS, (year, month, "")) if len(year) == 4 or named[0] else {}
    if len(parts) != 3:
        return {}
    a, b, c = parts
    if len(a) == 4 and not named[0]:
        return dict.fromkeys(ORDERS, (a, b, c))
    if any(named):
        return dict.fromkeys(ORDERS, (c, a, b) if named[0] else (c, b, a))
    return {DMY: (c, b, a), MDY: (c, a, b)} | ({YMD: (a, b, c)} if len(c) == 2 else {})
