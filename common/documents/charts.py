"""Charts as data. `{% chart spec %}` places one, and charts.js draws it with Chart.js."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

Colour = Literal["primary", "accent", "muted", "good", "warn", "bad"] | int


def _numbers(values: Iterable[Any]) -> list[float | None]:
    return [None if v is None or not math.isfinite(v) else float(f"{float(v):.9g}") for v in values]


@dataclass(frozen=True)
class Series:
    """`None` or NaN is a gap. A band fills from `low` up to `values`. A whole number picks a palette colour."""

    label: str
    values: Iterable[Any]
    kind: Literal["line", "bar", "step", "points", "band"] = "line"
    colour: Colour = "primary"
    dashed: bool = False
    markers: bool = False
    low: Iterable[Any] = ()
    #: Positions on a numeric axis, for a chart without labels.
    x: Iterable[Any] = ()
    #: Where a click on each point leads.
    links: Sequence[str] = ()

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {name: _numbers(getattr(self, name)) for name in ("values", "low", "x")}


@dataclass(frozen=True)
class Chart:
    """`description` is read out in place of the picture. Without `labels`, the x axis is numeric."""

    description: str
    labels: Sequence[str]
    series: Sequence[Series]
    y_title: str = ""
    x_title: str = ""
    stacked: bool = False
    from_zero: bool = True
    height: int = 280

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {"labels": list(self.labels), "series": [s.as_json() for s in self.series]}
