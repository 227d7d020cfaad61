"""Tables that are only exported."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple
from typing import Any

from common.documents.tables.base import Table, register
from common.documents.tables.columns import Column
from quality.models import Characteristic
from quality.selectors.access import visible
from quality.selectors.points import judge
from quality.selectors.reports import capability_report, reported_study


@register
class ChartPoints(Table):
    name, importable = "chart_points", False
    description = "Every subgroup on its location chart, with the limits that judged it and its signals."
    columns = [
        Column(name)
        for name in (
            "characteristic", "subgroup", "value", "center", "lcl", "ucl", "signals", "size", "phase", "study",
            "taken_at", "excluded", "spread", "spread_center", "spread_lcl", "spread_ucl", "spread_signal",
        )
    ]  # fmt: skip

    def rows(self) -> Iterable[Sequence[Any]]:
        return self.rows_of(visible(Characteristic.objects.all(), self.user, ""))

    def rows_of(self, characteristics: Iterable[Characteristic]) -> Iterable[Sequence[Any]]:
        for characteristic in characteristics:
            for study in characteristic.studies.order_by("number"):
                for point in judge(characteristic, study, study.subgroups.all()):
                    yield (
                        characteristic.code,
                        point.label,
                        *astuple(point.location),
                        " ".join(rule for rule in point.signals if rule != "spread"),
                        *(point.size, point.phase, point.study, point.taken_at, point.excluded),
                        *(astuple(point.spread) if point.spread else [None] * 4),
                        "beyond_limits" if "spread" in point.signals else "",
                    )


@register
class Capabilities(Table):
    name, importable = "capability", False
    description = "The capability of each measured characteristic, from its study subgroups."
    columns = [
        Column(name)
        for name in (
            "characteristic", "mean", "sigma", "cp", "cpk", "pp", "ppk", "cpm", "cpk_low", "cpk_high",
            "overall_sigma", "expected_ppm", "readings", "study", "warnings",
        )
    ]  # fmt: skip

    def rows(self) -> Iterable[Sequence[Any]]:
        for characteristic in visible(Characteristic.objects.all(), self.user, ""):
            study = reported_study(characteristic)
            report = capability_report(characteristic, study) if characteristic.variable else None
            if report is None or (result := report.capability) is None:
                continue
            within, overall, cpk = result.within, result.overall, result.within.actual
            indices = within.potential, cpk, overall.potential, overall.actual, result.cpm
            yield (
                *(characteristic.code, result.mean, within.sigma),
                *(index and index.value for index in indices),
                *(cpk and cpk.low, cpk and cpk.high, overall.sigma, within.ppm),
                *(result.readings, study.number, " ".join(report.warnings)),
            )
