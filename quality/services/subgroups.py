"""Entering and correcting subgroups."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime, timedelta

import numpy as np
from django.db import transaction
from django.utils import timezone

from common.methods.errors import Conflict, Refused
from common.models import User
from common.models.roles import INSPECTORS
from common.services.audit import audit
from quality.methods.constants import LARGEST_SUBGROUP
from quality.methods.readings import LARGEST, plausible_range, show
from quality.methods.shewhart import BINOMIAL, Process, Summary, location_limits, summarise, total
from quality.methods.specifications import Specification
from quality.models import Characteristic, Correction, Gauge, Study, Subgroup
from quality.models.subgroups import DOUBTED
from quality.selectors.points import samples_of
from quality.selectors.verdicts import Verdict, verdict_of
from quality.services.alerts import alerts_open
from quality.services.changes import begin_change
from quality.services.specifications import revised_at
from quality.services.studies import study_recount, study_store


class Implausible(Refused):
    """Probably a slip of the finger. The same readings are stored once they are confirmed."""

    def __init__(self, message: str, readings: Sequence[float]) -> None:
        super().__init__(message)
        self.readings = readings


def checked_summary(characteristic: Characteristic, readings: Sequence[float], size: float | None) -> Summary:
    """The summary of readings that this chart can take, of whatever number."""
    chart = characteristic.chart
    most = LARGEST_SUBGROUP if characteristic.variable and chart != "individuals" else 1
    if not 1 <= len(readings) <= most:
        allowed = "one value" if most == 1 else f"up to {most} readings"
        raise Refused(f"A subgroup of {characteristic} has {allowed}, not {len(readings)}.")
    if not all(abs(x) <= LARGEST for x in readings):
        raise Refused(f"A reading must be a number between -{LARGEST:,.0f} and {LARGEST:,.0f}.")
    if not characteristic.variable:
        count, size = readings[0], characteristic.subgroup_size if size is None else size
        if count < 0 or count % 1:
            raise Refused(f"The count must be a whole number, 0 or more, not {show(count)}.")
        if size is None and chart != "c":
            raise Refused(f"Give the size: how many units of {characteristic} were inspected.")
        if size is not None and not 1e-6 <= size <= LARGEST:
            raise Refused("The size inspected must be above zero.")
        if chart in BINOMIAL and size is not None and count > size:
            raise Refused(f"There cannot be {show(count)} defectives among {show(size)} units.")
    return summarise(chart, readings, size)


def implausible(
    characteristic: Characteristic,
    limits: Specification,
    process: Process | None,
    readings: Sequence[float],
    summary: Summary,
) -> list[float]:
    if characteristic.variable:
        low, high = plausible_range(process, limits.lsl, limits.usl) or (-math.inf, math.inf)
        low = low if characteristic.lower_bound is None else max(low, characteristic.lower_bound)
        high = high if characteristic.upper_bound is None else min(high, characteristic.upper_bound)
        return [x for x in readings if not low <= x <= high]
    if not (process and process.sigma and readings[0] > 5):
        return []
    lines = location_limits(characteristic.chart, process, np.array([summary.size], dtype=float))
    return list(readings) if lines.beyond(np.array([summary.value]), 10)[0][0] else []


def _require_plausible(study: Study, readings: Sequence[float], summary: Summary) -> None:
    characteristic = study.characteristic
    odd = implausible(
        characteristic, characteristic.limits, study.process if study.can_judge else None, readings, summary
    )
    if odd:
        spec = f" (specification: {characteristic.specification})" if characteristic.specification else ""
        raise Implausible(
            f"{' and '.join(map(show, odd))} {'is' if len(odd) == 1 else 'are'} far outside anything expected{spec}. "
            "Check it, then correct or confirm it. Nothing is saved yet.",
            odd,
        )


def _next_label(characteristic: Characteristic, study: Study) -> str:
    last = study.subgroups.last() or characteristic.subgroups.last()
    number = int(last.label) if last and last.label.isdecimal() and len(last.label) < 18 else study.subgroup_count
    while characteristic.subgroups.filter(label=str(number := number + 1)).exists():
        pass
    return str(number)


def _judged(subgroup: Subgroup, *, created: bool) -> Verdict:
    verdict = verdict_of(subgroup)
    alert = verdict.alert
    if verdict.findings and (alert is None or (alert.closed_at and alert.findings != verdict.findings)):
        [alert] = alerts_open(subgroup.study, [verdict.point])
    return Verdict(subgroup, verdict.point, verdict.findings, alert, created)


@transaction.atomic
def subgroup_add(
    *,
    user: User | None,
    characteristic: Characteristic,
    readings: Sequence[float],
    size: float | None = None,
    lot: str = "",
    work_order: str = "",
    machine: str = "",
    operator: str = "",
    gauge: Gauge | None = None,
    label: str = "",
    taken_at: datetime | None = None,
    key: str = "",
    confirmed: bool = False,
) -> Verdict:
    """Store and judge a subgroup. Sent again with the same `key` or `label`, it answers with the first."""
    begin_change(user, INSPECTORS, "enter subgroups", characteristic)
    readings, now = list(readings), timezone.now()
    summary = checked_summary(characteristic, readings, size)
    for name, value in (("key", key), ("label", label)):
        for first in characteristic.subgroups.filter(**{name: value}).order_by() if value else ():
            correction = first.corrections.last()
            sent = (correction.old_readings, correction.old_size) if correction else (first.readings, first.size)
            if sent != (readings, summary.size):
                raise Conflict(f"This was already saved as subgroup {first.label}, with other readings.")
            return verdict_of(first)
    if not characteristic.active:
        raise Refused(f"{characteristic} is retired.")
    if characteristic.variable and characteristic.chart != "individuals":
        wanted = characteristic.subgroup_size
        if len(readings) != (wanted or max(len(readings), 2)):
            raise Refused(f"{characteristic} takes {wanted or 'at least 2'} readings, not {len(readings)}.")
    if taken_at and not (taken_at.year >= 1900 and taken_at <= now + timedelta(minutes=10)):
        raise Refused("The time taken must be after 1900 and not in the future. Check the gauge's clock.")
    study = characteristic.current_study()
    if not confirmed:
        _require_plausible(study, readings, summary)
    latest, gauge = study.last_taken_at, gauge or characteristic.gauge
    # Whole seconds survive a trip through a spreadsheet.
    taken_at = (taken_at or max(now, latest or now, revised_at(characteristic) or now)).replace(microsecond=0)
    subgroup = Subgroup.objects.create(
        characteristic=characteristic,
        study=study,
        label=label or _next_label(characteristic, study),
        phase="monitor" if study.frozen_at else "study",
        taken_at=taken_at,
        lot=lot,
        work_order=work_order,
        machine=machine,
        operator=operator,
        gauge=gauge,
        gauge_fault=gauge.fault_on(timezone.localdate(taken_at)) if gauge else "",
        readings=readings,
        key=key,
        entered_by=user,
        **asdict(summary),
    )
    study.subgroup_count += 1
    study.last_taken_at = max(subgroup.taken_at, latest or subgroup.taken_at)
    if study.frozen_at:
        study_store(study, study.totals)
    elif subgroup.taken_at < study.last_taken_at:
        study_recount(study)
    else:
        # The one before comes too, for the moving range.
        pair = samples_of(characteristic.chart, study.subgroups.filter(phase="study", excluded="").reverse()[:2])
        newest = pair[:1]
        if characteristic.chart == "individuals":
            newest.spreads[0] = pair.spreads[-1]
        study_store(study, study.totals + total(characteristic.chart, newest))
    return _judged(subgroup, created=True)


@transaction.atomic
def subgroup_correct(
    *,
    user: User | None,
    subgroup: Subgroup,
    version: int,
    readings: Sequence[float],
    reason: str,
    size: float | None = None,
    confirmed: bool = False,
) -> Verdict:
    """Change the readings and keep the old ones. Frozen limits stay, and so does an alert that they opened."""
    characteristic = subgroup.characteristic
    begin_change(user, INSPECTORS, "correct subgroups", characteristic)
    subgroup, readings = Subgroup.objects.get(pk=subgroup.pk), list(readings)
    if version != subgroup.version:
        now = "; ".join(map(show, subgroup.readings))
        raise Conflict(f"{subgroup} was changed while you were editing. It now reads {now}.")
    if not reason.strip():
        raise Refused("Say why the readings are being corrected.")
    if len(readings) != len(subgroup.readings):
        raise Refused(f"{subgroup} has {len(subgroup.readings)} readings, not {len(readings)}.")
    summary = checked_summary(characteristic, readings, subgroup.size if size is None else size)
    if (readings, summary.size) == (subgroup.readings, subgroup.size):
        raise Refused("These are the readings already stored.")
    if not confirmed:
        changed = [new for new, old in zip(readings, subgroup.readings, strict=True) if new != old]
        _require_plausible(subgroup.study, changed or readings, summary)
    Correction.objects.create(
        subgroup=subgroup,
        old_readings=subgroup.readings,
        new_readings=readings,
        old_size=subgroup.size,
        new_size=summary.size,
        reason=reason,
        user=user,
    )
    vars(subgroup).update(asdict(summary), readings=readings, version=version + 1)
    if subgroup.excluded.startswith(DOUBTED):
        subgroup.excluded, subgroup.excluded_name, subgroup.excluded_by, subgroup.excluded_at = "", "", None, None
    subgroup.save()
    if subgroup.phase == "study":
        study_recount(subgroup.study)
    words = f"Corrected subgroup {subgroup.label}: {reason}"
    audit(user, "subgroup.correct", characteristic, words, location_id=characteristic.location_id)
    return _judged(subgroup, created=False)
