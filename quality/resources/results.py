"""Tables that are only exported."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple
from typing import Any

from common.documents.tables.base import Table, register
from common.documents.tables.columns import Column
from quality.models import Characteristic, Study
from quality.selectors.access import visible
from quality.selectors.capability import Report, capability_report, reported_study
from quality.selectors.gauges import gauge_result, visible_studies
from quality.selectors.points import judge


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
                        *(astuple(point.spread) if point.spread and not point.excluded else [None] * 4),
                        "beyond_limits" if "spread" in point.signals else "",
                    )


def _reports(characteristics: Iterable[Characteristic], *, variable: bool) -> Iterable[tuple[Report, Study]]:
    for characteristic in characteristics:
        if characteristic.variable == variable:
            study = reported_study(characteristic)
            if report := capability_report(characteristic, study):
                yield report, study


@register
class Capabilities(Table):
    name, importable = "capability", False
    description = "The capability of each measured characteristic, from its study subgroups."
    columns = [
        Column(name)
        for name in (
            "characteristic", "mean", "sigma", "cp", "cpk", "pp", "ppk", "cpm", "cpk_low", "cpk_high",
            "overall_sigma", "expected_ppm", "readings", "study", "warnings", "verdict", "distribution", "observed_ppm",
            "overall_ppm", "reason", "left_out",
        )
    ]  # fmt: skip

    def rows(self) -> Iterable[Sequence[Any]]:
        for report, study in _reports(visible(Characteristic.objects.all(), self.user, ""), variable=True):
            if result := report.capability:
                within, overall, cpk = result.within, result.overall, result.within.actual
                indices = within.potential, cpk, overall.potential, overall.actual, result.cpm
                yield (
                    *(report.characteristic.code, result.mean, within.sigma, *(i and i.value for i in indices)),
                    *(cpk and cpk.low, cpk and cpk.high, overall.sigma, within.ppm, result.readings, study.number),
                    " ".join(warning for warning in report.warnings if warning != report.omission),
                    *(report.state, report.distribution, report.observed_ppm, overall.ppm, report.reason),
                    report.omission,
                )


@register
class AttributeCapabilities(Table):
    name, importable = "attribute_capability", False
    description = "The capability of each counted characteristic, from its study subgroups."
    columns = [
        Column(name)
        for name in (
            "characteristic", "rate", "rate_low", "rate_high", "ppk", "inspected", "study", "warnings", "verdict",
            "distribution", "observed_ppm", "reason",
        )
    ]  # fmt: skip

    def rows(self) -> Iterable[Sequence[Any]]:
        for report, study in _reports(visible(Characteristic.objects.all(), self.user, ""), variable=False):
            if counts := report.counts:
                yield (
                    *(report.characteristic.code, counts.rate.value, counts.rate.low, counts.rate.high, report.ppk),
                    *(report.measured, study.number, " ".join(report.warnings), report.state, report.distribution),
                    *(report.observed_ppm, report.reason),
                )


@register
class GaugeResults(Table):
    name, importable = "gauge_results", False
    description = "Each gauge study's standard deviations by ANOVA, or what it lacks."
    columns = [
        Column(name)
        for name in (
            "study", "repeatability", "reproducibility", "grr", "part", "percent_study", "ndc", "percent_tolerance",
            "range_grr", "range_percent_study", "verdict", "problem",
        )
    ]  # fmt: skip

    def rows(self) -> Iterable[Sequence[Any]]:
        for study in visible_studies(self.user).prefetch_related("readings").order_by("code"):
            result = gauge_result(study)
            if result.anova is None:
                yield study.code, *[None] * 10, result.problem
                continue
            found, by_range = result.anova.components, next(iter(result.range_shares), None)
            yield (
                *(study.code, found.repeatability, found.reproducibility, found.grr, found.part),
                *(found.percent_study, found.ndc, result.shares[0].of_tolerance),
                *(by_range and by_range.deviation, by_range and by_range.of_study, result.verdict, ""),
            )
