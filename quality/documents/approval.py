"""One PDF for a part's approval: its dimensional results, its capability and its gauge studies."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from django.utils import timezone
from reportlab.platypus import CondPageBreak, PageBreak

from common.documents import pdf
from common.methods.amounts import figure
from common.methods.errors import Refused
from common.methods.wording import dated
from common.models import Company, User
from inventory.models import Item
from quality.documents.charts import histogram, probability_plot, shewhart_charts
from quality.documents.drawing import pictures
from quality.documents.gauge_charts import gauge_charts
from quality.methods.capability import Index
from quality.methods.readings import show
from quality.models import Characteristic, Subgroup
from quality.selectors.capability import Report, capability_report, reported_study
from quality.selectors.changes import Change, changes, listed
from quality.selectors.gauges import GaugeResult, gauge_result
from quality.selectors.results import Result, characteristics_of, latest_result

NONE = "–"


def heading(words: str) -> Any:
    return pdf.text(words, size=12, bold=True, after=4)


def named(characteristic: Characteristic) -> str:
    return f"{characteristic.code} {characteristic.name}".strip()


def _number(value: float | None, places: int = 2) -> str:
    return NONE if value is None else figure(value, places)


def _index(index: Index | None) -> str:
    return f"{index.value:.2f} ({index.low:.2f} to {index.high:.2f})" if index else NONE


def required(result: Result) -> str:
    revision = result.specification.revision
    return (result.requirement or NONE) + f"\nRevision {revision}" * bool(revision)


def change_table(found: Sequence[Change]) -> Any:
    rows = [
        [
            f"{one.characteristic}\n{one.label}",
            one.what,
            one.readings,
            one.outside,
            one.why,
            f"{one.who}\n{dated(timezone.localdate(one.when)) if one.when else ''}",
        ]
        for one in found
    ]
    header = ["Subgroup", "What", "Readings or limits", "Were out of spec.", "Why", "Who"]
    return pdf.grid(header, rows, [3, 2.6, 6, 2.4, 5, 3.4], [3])


def _origin(subgroup: Subgroup) -> str:
    parts = dated(timezone.localdate(subgroup.taken_at)), subgroup.lot or subgroup.work_order, subgroup.gauge
    return ", ".join(str(part) for part in parts if part) + f"\n{subgroup.doubt}" * bool(subgroup.doubt)


def _dimensional(results: Sequence[Result]) -> Iterator[Any]:
    """A line for each day, lot and gauge that a characteristic's readings come from."""
    rows = []
    for one in results:
        lines = [
            ["; ".join(listed(one.characteristic, each.readings, each.size) for each in alike), origin]
            for origin, alike in groupby(one.subgroups, _origin)
        ] or [[NONE, NONE]]
        rows += [[named(one.characteristic), required(one), *lines[0], one.outcome]]
        rows += [["", "", *line, ""] for line in lines[1:]]
    header = ["Characteristic", "Specification", "Measured", "Day, lot, gauge", "Result"]
    yield pdf.grid(header, rows, [4, 3.5, 4.5, 5, 3], [])
    if altered := [change for one in results for change in one.changes]:
        yield from (heading("Changes to these results"), change_table(altered))


def _capability(characteristic: Characteristic, report: Report) -> Iterator[Any]:
    first, last = (dated(timezone.localdate(report.points[at].taken_at)) for at in (0, -1))
    yield heading(f"Capability of {named(characteristic)}: {report.headline.lower()}")
    yield pdf.text(f"{report.reason} {len(report.points):,} subgroups, {first} to {last}.", after=4)
    yield from (pdf.text(f"Note: {words}", after=2) for words in report.warnings if words != report.reason)
    facts = {"Specification": characteristic.specification or NONE, "Distribution": report.distribution_name}
    facts["Observed"] = f"{_number(report.observed_ppm, 0)} ppm: {figure(report.found)} of {figure(report.measured)}"
    if counts := report.counts:
        facts["Rate, 95% interval"] = (
            f"{show(counts.rate.value, 3)} ({show(counts.rate.low, 3)} to {show(counts.rate.high, 3)})"
        )
    elif result := report.capability:
        facts["Mean, overall sigma"] = f"{show(result.mean, 7)}, {show(result.overall.sigma, 3)}"
        facts["Normality, p"] = "< 0.001" if (p := report.normality_p) is not None and p < 0.001 else _number(p, 3)
    yield pdf.blocks(facts)
    if (result := report.capability) and report.enough:
        indices = result.within.potential, result.within.actual, result.overall.potential, result.overall.actual
        row = [*map(_index, indices), _number(result.overall.ppm, 1)]
        yield pdf.grid(["Cp, 95% interval", "Cpk", "Pp", "Ppk", "Expected ppm"], [row], [4, 4, 4, 4, 3], [4])
    drawn = [*shewhart_charts(characteristic, report.everything[-200:]), histogram(characteristic, report)]
    yield from pictures([chart for chart in [*drawn, probability_plot(report)] if chart])
    found = changes(report)
    yield (
        change_table(found)
        if found
        else pdf.text("No reading was excluded or corrected, and no limit was changed afterwards.", after=12)
    )


def _gauge_study(result: GaugeResult) -> Iterator[Any]:
    study = result.study
    yield heading(f"Gauge study {study}: {result.headline.lower()}")
    about = [
        f"Of {study.characteristic}",
        study.gauge and f"gauge {study.gauge}",
        dated(timezone.localdate(study.created_at)),
    ]
    yield pdf.text(", ".join(str(part) for part in about if part) + ".", after=4)
    yield from (pdf.text(words, after=2) for words in [result.problem, *result.cautions] if words)
    for method, shares in ("ANOVA", result.shares), ("Average and range", result.range_shares):
        rows = [
            [one.name, show(one.deviation, 4), _number(one.of_study, 1), _number(one.of_tolerance, 1)] for one in shares
        ]
        if rows:
            yield pdf.grid(
                [method, "Standard deviation", "% of study", "% of tolerance"], rows, [4, 3, 3, 3], [1, 2, 3]
            )
    if result.anova and result.table:
        size = "{} parts, {} operators and {} trials".format(*result.table.values.shape)
        yield pdf.text(f"{size}. Distinct categories: {result.anova.components.ndc}.", after=4)
    yield from pictures(gauge_charts(result))


def approval_pdf(user: User | None, item: Item, lot: str = "", customer: str = "") -> bytes:
    if not (measured := list(characteristics_of(item, user))):
        raise Refused(f"Nothing is measured on {item}. Name it as the item of its characteristics first.")
    results = [latest_result(one, lot) for one in measured]
    if lot and not any(one.subgroups for one in results):
        raise Refused(f"No readings of {item} name the lot or work order {lot!r}.")
    reports = [capability_report(one, reported_study(one)) for one in measured]
    studies = [[gauge_result(study) for study in one.gauge_studies.all()] for one in measured]
    # The latest that has a result stands for the characteristic.
    gauged = [next((one for one in own if one.anova), own[0] if own else None) for own in studies]
    summary = [
        [
            named(characteristic),
            result.outcome,
            report.headline if report else "Not studied",
            _number(report.ppk if report and report.enough else None),
            _number(report.observed_ppm if report else None, 0),
            study.headline if study else "Not studied" if characteristic.variable else NONE,
        ]
        for characteristic, result, report, study in zip(measured, results, reports, gauged, strict=True)
    ]
    sign = "\n\nName, date and signature"
    parts = [
        pdf.blocks(
            {
                "Supplier": Company.current().name,
                "Part": f"{item.sku}\n{item.name}",
                "Customer": customer or NONE,
                "Prepared": f"{dated(timezone.localdate())}\n{user or ''}",
            }
        ),
        heading("Summary"),
        pdf.grid(
            ["Characteristic", "Dimensions", "Capability", "Ppk", "Observed ppm", "Gauge"],
            summary,
            [6, 3, 3, 2, 3, 3],
            [3, 4],
        ),
        heading("Dimensional results"),
        *_dimensional(results),
        pdf.blocks({"For the supplier": sign, "Approved by the customer": sign}),
        PageBreak(),
    ]
    for characteristic, report in zip(measured, reports, strict=True):
        parts += [CondPageBreak(330), *_capability(characteristic, report)] if report else []
    for study in filter(None, gauged):
        parts += [CondPageBreak(600 if study.anova else 80), *_gauge_study(study)]
    return pdf.document(f"Part approval: {item.sku}", parts)
