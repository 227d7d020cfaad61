"""A page's chart, drawn into a PDF."""

import math
from typing import Any

import numpy as np
from reportlab.lib.colors import HexColor
from reportlab.platypus import Flowable, Table

from common.documents import pdf
from common.documents.charts import Chart
from quality.methods.readings import show

COLOURS = {
    "primary": "#0e6a72",
    "accent": "#5b4bc4",
    "muted": "#9aa8b4",
    "good": "#1b7240",
    "warn": "#c77700",
    "bad": "#b42323",
}
PALETTE = ["#187f86", "#d98a1f", "#5b4bc4", "#3f9b57", "#c2527a", "#3b78c9", "#8a6d3b", "#7a8794"]
LEFT, BELOW, ABOVE, SMALL = 36, 40, 14, 6


def _ticks(low: float, high: float) -> list[float]:
    rough = (high - low) / 5
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * size for size in (1, 2, 5, 10) if power * size >= rough)
    return [step * at for at in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _span(values: list[float]) -> tuple[float, float]:
    low, high = min(values, default=0), max(values, default=1)
    pad = max((high - low) / 25, abs(high) * 1e-9) if high > low else abs(high) / 10 or 1
    return low - pad * bool(low or low == high), high + pad


class Picture(Flowable):
    def __init__(self, chart: Chart, width: float, height: float = 150) -> None:
        super().__init__()
        self.chart, self.width, self.height = chart, width, height
        self.series = chart.as_json()["series"]
        for one in self.series:
            one["x"] = one["x"] or list(range(len(one["values"])))
        heights = [y for one in self.series for y in (*one["values"], *one["low"]) if y is not None]
        self.up = _span(heights + [0.0] * chart.from_zero)
        self.across = (
            (-0.5, len(chart.labels) - 0.5) if chart.labels else _span([x for one in self.series for x in one["x"]])
        )

    def _x(self, x: float) -> float:
        return float(np.interp(x, self.across, (LEFT, self.width - 8)))

    def _y(self, y: float) -> float:
        return float(np.interp(y, self.up, (BELOW, self.height - ABOVE)))

    def _write(self, x: float, y: float, words: str, room: float = 60, bold: bool = False) -> None:
        self.canv.setFillColor(HexColor("#1b2733"))
        pdf.write_line(self.canv, x, y, words, SMALL + bold, room, bold)

    def draw(self) -> None:
        chart, canvas = self.chart, self.canv
        self._write(0, self.height - 8, chart.description, self.width - 8, bold=True)
        canvas.setLineWidth(0.3)
        canvas.setStrokeColor(HexColor("#dde3e8"))
        for tick in _ticks(*self.up):
            canvas.line(LEFT, self._y(tick), self.width - 8, self._y(tick))
            self._write(0, self._y(tick) - 2, show(tick, 9), LEFT)
        every = math.ceil(len(chart.labels) / (self.width / 26)) or 1
        marks: list[tuple[float, str]] = [(float(at), label) for at, label in enumerate(chart.labels)][::every]
        marks = marks or [(tick, show(tick, 9)) for tick in _ticks(*self.across)]
        room = (self.width - LEFT) / max(len(marks), 1)
        for at, label in marks:
            self._write(self._x(at) - min(1.6 * len(label), room / 2), BELOW - 8, label, room)
        self._write(self.width / 2 - len(chart.x_title), BELOW - 16, chart.x_title, self.width / 2)
        bars, x, y = [one for one in self.series if one["kind"] == "bar"], 0.0, BELOW - 25
        for one in self.series:
            colour = HexColor(COLOURS.get(one["colour"]) or PALETTE[one["colour"] % len(PALETTE)])
            canvas.saveState()
            canvas.setStrokeColor(colour)
            canvas.setFillColor(colour)
            wide = 14 + 3.1 * len(one["label"])
            x, y = (0, y - 8) if x + wide > self.width else (x, y)
            canvas.rect(x, y, 5, 4, stroke=0, fill=1)
            self._series(one, bars)
            canvas.restoreState()
            self._write(x + 7, y, one["label"], wide)
            x += wide

    def _series(self, one: dict[str, Any], bars: list[dict[str, Any]]) -> None:
        canvas, kind = self.canv, one["kind"]
        points = [None if y is None else (self._x(x), self._y(y)) for x, y in zip(one["x"], one["values"], strict=True)]
        known = [point for point in points if point]
        if kind == "bar":
            wide = (self._x(0.3) - self._x(-0.4)) / len(bars)
            for x, y in known:
                canvas.rect(x + wide * (bars.index(one) - len(bars) / 2), self._y(0), wide, y - self._y(0), 0, 1)
            return
        if kind == "band":
            points += [(self._x(x), self._y(y)) for x, y in zip(one["x"], one["low"], strict=True)][::-1]
            canvas.setFillAlpha(0.25)
        path, last = canvas.beginPath(), None
        for point in [] if kind == "points" else points:
            if point and last and kind == "step":
                path.lineTo((last[0] + point[0]) / 2, last[1])
                path.lineTo((last[0] + point[0]) / 2, point[1])
            if point:
                (path.lineTo if last else path.moveTo)(*point)
            last = point
        canvas.setLineWidth(0.8)
        canvas.setDash([3, 2] if one["dashed"] else [])
        if known and kind != "points":
            canvas.drawPath(path, stroke=kind != "band", fill=kind == "band")
        for x, y in known if one["markers"] or kind == "points" else []:
            canvas.circle(x, y, 2.4 if kind == "points" else 1.1, stroke=0, fill=1)


def pictures(charts: list[Chart]) -> list[Table]:
    """Two abreast."""
    style = [(side, (0, 0), (-1, -1), 0) for side in ("LEFTPADDING", "RIGHTPADDING")]
    return [
        Table([[Picture(chart, pdf.WIDTH / 2) for chart in charts[at : at + 2]]], style=style, hAlign="LEFT")
        for at in range(0, len(charts), 2)
    ]
