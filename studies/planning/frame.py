"""What a study is. To add one, put a module in `studies.planning.kinds` that decorates its function with `@study`."""

import importlib
import pkgutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from common.documents.charts import Chart
from common.methods.arrays import Floats
from common.methods.errors import Refused
from common.methods.plain import as_json
from studies.planning.inputs import Input, Row

GROUPS = ["Stock and sourcing", "Locations and transport", "Capacity and projects", "Performance"]


@dataclass(frozen=True)
class Sheet:
    title: str
    header: Sequence[str]
    rows: Iterable[Iterable[Any]]


@dataclass(frozen=True)
class Bar:
    """A row of a Gantt chart."""

    label: str
    start: float
    length: float
    slack: float


@dataclass(frozen=True)
class Result:
    #: One or two sentences that say what to do.
    advice: str
    #: The answer by name, for programs.
    figures: dict[str, Any]
    sheets: Sequence[Sheet]
    chart: Chart | None = None
    gantt: Sequence[Bar] = ()


@dataclass(frozen=True)
class Study:
    kind: str
    title: str
    question: str
    group: str
    inputs: Sequence[Input]
    method: Callable[..., Result]
    #: Inputs from company data, given the user and, if `needs_item`, an item-location.
    fill: Callable[..., dict[str, Any]] | None = None
    needs_item: bool = True
    #: Its figure `quantity` can be put on the buyer's worklist.
    proposes: bool = False
    example: dict[str, Any] = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "example", {one.name: one.read(one.example) for one in self.inputs})

    def read(self, raw: Mapping[str, Any]) -> dict[str, Any]:
        values, problems = {}, []
        for one in self.inputs:
            try:
                values[one.name] = one.read(raw.get(one.name))
            except Refused as error:
                problems.append(f"{one.label} ({one.name}) {error}.")
        if problems:
            raise Refused(" ".join(problems))
        return values

    def run(self, values: dict[str, Any]) -> dict[str, Any]:
        """The result as JSON, with the figures at its top level."""
        result = self.method(**values)
        shown = {
            "advice": result.advice,
            "tables": [vars(sheet) for sheet in result.sheets],
            "chart": result.chart and result.chart.as_json(),
            "gantt": [vars(bar) for bar in result.gantt],
        }
        return as_json(result.figures | shown)


def column(rows: Sequence[Row], name: str) -> Floats:
    """An empty cell is NaN."""
    return np.array([row[name] for row in rows], float)


def other_columns(rows: Sequence[Row], *known: str) -> list[str]:
    return [name for name in rows[0] if name not in known]


_STUDIES: dict[str, Study] = {}


def study(
    kind: str, title: str, question: str, group: str, inputs: Sequence[Input], **options: Any
) -> Callable[[Callable[..., Result]], Callable[..., Result]]:
    def register(method: Callable[..., Result]) -> Callable[..., Result]:
        _STUDIES[kind] = Study(kind, title, question, group, inputs, method, **options)
        return method

    return register


@cache
def studies() -> dict[str, Study]:
    for module in pkgutil.iter_modules(importlib.import_module("studies.planning.kinds").__path__):
        importlib.import_module(f"studies.planning.kinds.{module.name}")
    return _STUDIES
