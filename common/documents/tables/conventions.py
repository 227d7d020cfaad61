"""Deciding, from all the values of a column, how it writes numbers or dates."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from common.methods import date_text, number_text
from common.methods.amounts import exact, plain

DECIMAL, DATES = "decimal", "dates"
WORDS = {
    "point": "a decimal point",
    "comma": "a decimal comma",
    "dmy": "the day first",
    "mdy": "the month first",
    "ymd": "the year first",
}


class Ambiguous(Exception):
    """Nothing in the column says how to read its value number `at`. `options` words each way."""

    def __init__(
        self, at: int, options: dict[str, str], topic: str, likely: str = "", cause: str = "is ambiguous"
    ) -> None:
        self.at, self.topic, self.likely, self.cause = at, topic, likely, cause
        self.options = dict(sorted(options.items(), key=lambda option: option[0] != likely))


@dataclass(frozen=True)
class Unreadable:
    cause: str


def interpret(
    topic: str,
    cells: Sequence[Any],
    answer: str,
    *,
    comma_separated: bool,
    today: date | None = None,
    overruled: Callable[[str, bool], None] = lambda cause, matters: None,
) -> list[Any]:
    """The cells with their text read as numbers or dates. Text that is neither stays, for the column to refuse.

    `answer` settles only what the values leave open. Where they contradict it, `overruled` hears why, and whether a
    cell that the answer could read was read otherwise.
    """
    texts = {at: _text(cell) for at, cell in enumerate(cells) if _is_written(topic, cell)}
    show: Callable[[Any], str]
    read: list[dict[str, Any]]
    today, year_first = today or date.today(), False
    if topic == DECIMAL:
        read, show = [number_text.readings(text) for text in texts.values()], exact
        read = number_text.with_lone_points(texts.values(), read) if comma_separated else read
        ways: Sequence[str] = (number_text.POINT, number_text.COMMA)
    else:
        read, show = [date_text.readings(text) for text in texts.values()], lambda day: f"{day.day} {day:%B %Y}"
        year_first = _may_have_year_first(list(texts.values()), read, today)
        ways = date_text.ORDERS if year_first or answer == date_text.YMD else date_text.ORDERS[:2]
        if not answer and not year_first and all(text.count(".") > 1 for text in texts.values()):
            answer = date_text.DMY
    support = Counter(way for found in read for way in found)
    best = [way for way in ways if support[way] == max(support[way] for way in ways)]
    mixed = support[best[0]] < sum(any(way in found for way in ways) for found in read)
    chosen = answer if answer in best or (mixed and answer in ways) else best[0]
    if chosen != answer and not mixed:
        for at, found in zip(texts, read, strict=True):
            if len({found.get(way) for way in best}) > 1:
                options = {way: f"{show(found[way])}, with {WORDS[way]}" for way in best}
                raise Ambiguous(at, options, topic, _likeliest(best, read, today) if topic == DATES else "")
    if answer in ways and chosen != answer:
        proof = next(
            text for text, found in zip(texts.values(), read, strict=True) if chosen in found and answer not in found
        )
        cause = f"was said to have {WORDS[answer]}, but holds {proof!r} and was read with {WORDS[chosen]}"
        overruled(cause, any(answer in found and found[answer] != found.get(chosen) for found in read))
    values = list(cells)
    for at, found in zip(texts, read, strict=True):
        if chosen in found:
            values[at] = found[chosen]
        elif other := next((way for way in ways if way in found), None):
            values[at] = Unreadable(f"has {WORDS[other]}, but other cells of this column have {WORDS[chosen]}")
    return values


def _reach(read: list[dict[str, Any]], way: str, today: date) -> int:
    """How many days from today the furthest date lies, if they are read this way."""
    return max((abs(found[way].toordinal() - today.toordinal()) for found in read if way in found), default=0)


def _may_have_year_first(texts: list[str], read: list[dict[str, Any]], today: date) -> bool:
    """26-03-14 may. But 04/03/26 would make every short year a question, so it must be as near to today."""
    dates = [found for found in read if found]
    if not all(date_text.YMD in found for found in dates) or all(len(set(found.values())) == 1 for found in dates):
        return False
    rivals = [_reach(dates, way, today) for way in date_text.ORDERS[:2] if all(way in found for found in dates)]
    # Those who put the year first mostly write hyphens.
    recent = 3 * 365 if all("-" in text for text in texts) else 0
    return not rivals or _reach(dates, date_text.YMD, today) <= max(min(rivals), recent)


def _likeliest(ways: Sequence[str], read: list[dict[str, Any]], today: date) -> str:
    """The order under which the dates lie closest together, where there are enough to tell, or nearest to today."""
    days = {way: [found[way].toordinal() for found in read if way in found] for way in ways}
    if date_text.YMD in ways:
        return min(ways, key=lambda way: _reach(read, way, today))
    if len(read) < 3:
        return ""
    # The first of each month is far more usual than the first twelve days of January.
    firsts = [way for way in ways if all(date.fromordinal(day).day == 1 for day in days[way])]
    return firsts[0] if firsts else min(ways, key=lambda way: max(days[way]) - min(days[way]))


def _is_written(topic: str, cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(cell)
    return topic == DATES and not isinstance(cell, date | bool) and isinstance(cell, int | float)


def _text(cell: Any) -> str:
    return cell if isinstance(cell, str) else plain(cell)
