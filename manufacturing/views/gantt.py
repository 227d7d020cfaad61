"""Dispatch lines as a Gantt chart. Places are percentages of its width."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from math import ceil

import numpy as np

from inventory.models import Location
from inventory.selectors.calendars import open_days
from manufacturing.selectors.dispatch import Line

FEWEST_DAYS, MOST_DAYS = 5, 42
MOST_BARS = 40
COLOURS = 6
#: A closed day is drawn narrow, so that a bar's length stays close to its work.
CLOSED_WIDTH = 0.25


@dataclass(frozen=True)
class Bar:
    line: Line
    left: str
    width: str
    #: An order keeps its colour from centre to centre.
    colour: int


@dataclass(frozen=True)
class Row:
    label: str
    url: str
    bars: list[Bar]
    #: Where the end of the order's due date falls, if it is on the chart.
    due: str = ""


class Gantt:
    def __init__(self, lines: Sequence[Line], today: date, location: Location | None) -> None:
        end = ceil(max((line.finish for line in lines), default=0))
        self.today, self.span, self.cut = today, min(max(end + 1, FEWEST_DAYS), MOST_DAYS), end > MOST_DAYS
        is_open = open_days(location, today, self.span)
        widths = np.where(is_open, 1, CLOSED_WIDTH)
        self._edges = 100 * np.append(0, widths.cumsum()) / widths.sum()
        self.days = [(today + timedelta(at), is_open[at], self._width(at, at + 1)) for at in range(self.span)]
        self.rows: list[Row] = []

    def _width(self, start: float, finish: float) -> str:
        left, right = np.interp([start, finish], np.arange(self.span + 1), self._edges)
        return f"{right - left:.3f}"

    def add(self, label: str, url: str, lines: Sequence[Line], due_on: date | None = None) -> None:
        bars = [
            Bar(
                line,
                self._width(0, line.start),
                self._width(line.start, line.finish),
                line.order.pk % COLOURS,
            )
            for line in lines[:MOST_BARS]
            if line.start < self.span
        ]
        self.cut |= len(lines) > MOST_BARS
        due = max((due_on - self.today).days + 1, 0) if due_on else self.span + 1
        self.rows.append(Row(label, url, bars, self._width(0, due) if due <= self.span else ""))
