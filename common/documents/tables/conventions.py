"""Deciding, from all the values of a column, how it writes numbers or dates."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from common.methods import date_text, number_text
from common.methods.amounts import exact, plain

DECIMAL, DATES = "decimal", "dates"
CHOICES = {DECIMAL: (number_text.POINT, number_text.COMMA), DATES: date_text.ORDERS}
WORDS = {
    "point": "a decimal point",
    "comma": "a decimal comma",
    "dmy": "the day first",
    "mdy": "the month first",
    "ymd": "the year first",
}


class Ambiguous(Exception):
    """Nothing in the column says how to read its value number `at`. `options` words each way."""

    def __init__(self, at: int, options: dict[str, str]) -> None:
        self.at, self.options = at, options


@dataclass(frozen=True)
class Unreadable:
    cause: str


def interpret(topic: str, cells: Sequence[Any], answer: str, *, comma_separated: bool) -> list[Any]:
    """The cells with their text read as numbers or dates. Text that is neither stays, for the column to refuse.

    `answer` settles only what the values leave open.
    """
    texts = {at: _text(cell) for at, cell in enumerate(cells) if _is_written(topic, cell)}
    show: Callable[[Any], str]
    read: list[dict[str, Any]]
    if topic == DECIMAL:
        read, show = [number_text.readings(text) for text in texts.values()], exact
        read = number_text.with_lone_points(texts.values(), read) if comma_separated else read
        ways: Sequence[str] = CHOICES[DECIMAL]
    else:
        read, show = [date_text.readings(text) for text in texts.values()], lambda day: f"{day.day} {day:%B %Y}"
        # 26/03/04 would otherwise make every date with a short year a question.
        ways = date_text.ORDERS if answer == date_text.YMD else date_text.ORDERS[:2]
        if not answer and all(text.count(".") > 1 for text in texts.values()):
            answer = date_text.DMY
    support = Counter(way for found in read for way in found)
    best = [way for way in ways if support[way] == max(support[way] for way in ways)]
    mixed = support[best[0]] < sum(any(way in found for way in ways) for found in read)
    chosen = answer if answer in best or (mixed and answer in ways) else best[0]
    if chosen != answer and not mixed:
        for at, found in zip(texts, read, strict=True):
            if len({found.get(way) for way in best}) > 1:
                raise Ambiguous(at, {way: f"{show(found[way])}, with {WORDS[way]}" for way in best})
    values = list(cells)
    for at, found in zip(texts, read, strict=True):
        if chosen in found:
            values[at] = found[chosen]
        elif other := next((way for way in ways if way in found), None):
            values[at] = Unreadable(f"has {WORDS[other]}, but other cells of this column have {WORDS[chosen]}")
    return values


def _is_written(topic: str, cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(cell)
    return topic == DATES and not isinstance(cell, date | bool) and isinstance(cell, int | float)


def _text(cell: Any) -> str:
    return cell if isinstance(cell, str) else plain(cell)
