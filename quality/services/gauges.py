"""The register of gauges, their calibrations, and taking a gauge study."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np
from django.db import transaction
from django.utils import timezone

from common.methods.errors import Conflict, Refused
from common.methods.wording import dated
from common.models import User
from common.models.roles import INSPECTORS
from common.services.audit import audit
from quality.methods.gauges import FEWEST_PARTS, run_order
from quality.methods.readings import plausible_range, show
from quality.models import Calibration, Characteristic, Gauge, GaugeReading, GaugeStudy
from quality.services.changes import begin_change
from quality.services.subgroups import Implausible

GAUGE_SETTINGS = ["code", "name", "resolution", "interval_days", "calibrated_on", "due_on", "active"]
MOST_PARTS, MOST_OPERATORS, MOST_TRIALS = 25, 10, 10


def _begin(user: User | None, action: str, study: GaugeStudy | None = None) -> int | None:
    characteristic = (study and study.characteristic) or Characteristic()
    begin_change(user, INSPECTORS, action, characteristic)
    return characteristic.location_id


def gauge_settle(gauge: Gauge) -> None:
    """Fill in the due date where it follows from the rest, and refuse what cannot be."""
    if gauge.resolution is not None and gauge.resolution <= 0:
        raise Refused("The resolution must be above zero.")
    if gauge.calibrated_on and not date(1900, 1, 1) <= gauge.calibrated_on <= timezone.localdate():
        raise Refused("The day of calibration must be after 1900, and cannot lie ahead.")
    if gauge.due_on is None and gauge.calibrated_on and gauge.interval_days:
        gauge.due_on = gauge.calibrated_on + timedelta(gauge.interval_days)
    if gauge.due_on and gauge.calibrated_on and gauge.due_on < gauge.calibrated_on:
        raise Refused("The next calibration cannot be due before the last.")


def register_keep(stored: Gauge, superseded_on: date | None, due_on: date | None = None) -> None:
    """Put a pass that only the register knows on record, before a later one replaces it. Doubts end at passes."""
    last = stored.calibrated_on
    if last and superseded_on and last < superseded_on and not stored.calibrations.filter(on=last).exists():
        stored.calibrations.create(on=last, passed=True, due_on=due_on, note="From the register")


@transaction.atomic
def gauge_save(*, user: User | None, gauge: Gauge | None = None, version: int | None = None, **values: Any) -> Gauge:
    _begin(user, "keep the gauge register")
    record = Gauge.objects.get(pk=gauge.pk) if gauge else Gauge()
    if gauge and version != record.version:
        raise Conflict(f"{record} was changed while you were editing. Reload the page.")
    register_keep(record, values.get("calibrated_on"))
    changed = [name for name, value in values.items() if getattr(record, name) != value]
    vars(record).update(values, version=record.version + bool(gauge))
    if {"calibrated_on", "interval_days"} & set(changed) and "due_on" not in changed and record.interval_days:
        record.due_on = None
    gauge_settle(record)
    if Gauge.objects.filter(code__iexact=record.code).exclude(pk=record.pk).exists():
        raise Refused(f"The code {record.code} is in use, perhaps in another letter case.")
    record.save()
    words = ", ".join(f"{name.replace('_', ' ')} to {values[name]}" for name in changed)
    audit(
        user,
        "gauge.save",
        record,
        f"Changed {words or 'nothing'} of gauge {record}" if gauge else f"Added gauge {record}",
    )
    return record


@transaction.atomic
def gauge_calibrate(
    *, user: User | None, gauge: Gauge, on: date, passed: bool, due_on: date | None = None, **details: str
) -> Calibration:
    """An earlier calibration is only put on record. The latest sets the gauge's dates."""
    _begin(user, "record calibrations")
    gauge = Gauge.objects.get(pk=gauge.pk)
    if not date(1900, 1, 1) <= on <= timezone.localdate():
        raise Refused("The day of calibration must be after 1900, and cannot lie ahead.")
    registered = gauge.calibrated_on
    register_keep(gauge, on, gauge.due_on)
    if passed and due_on is None and gauge.interval_days:
        due_on = on + timedelta(gauge.interval_days)
    if on >= (gauge.failed_on or registered or on):
        gauge.failed, gauge.due_on, gauge.version = not passed, due_on if passed else on, gauge.version + 1
    if passed and on >= (registered or on):
        gauge.calibrated_on = on
    gauge_settle(gauge)
    gauge.save()
    audit(
        user, "gauge.calibrate", gauge, f"Gauge {gauge} {'passed' if passed else 'failed'} calibration on {dated(on)}"
    )
    # In whole seconds, like the subgroups that it is compared with.
    now = timezone.now().replace(microsecond=0)
    return gauge.calibrations.create(on=on, passed=passed, due_on=due_on, recorded_at=now, user=user, **details)


@transaction.atomic
def gauge_study_start(
    *, user: User | None, code: str, operators: Sequence[str], parts: int = 10, trials: int = 3, **links: Any
) -> GaugeStudy:
    """Draw the order in which the parts are to be measured."""
    study = GaugeStudy(code=code, **links)
    location_id, names = (
        _begin(user, "start gauge studies", study),
        [name.strip() for name in operators if name.strip()],
    )
    if not 1 <= len(names) == len({name.upper() for name in names}) <= MOST_OPERATORS or max(map(len, names)) > 64:
        raise Refused(f"Name 1 to {MOST_OPERATORS} different operators, each in at most 64 letters.")
    if not (FEWEST_PARTS <= parts <= MOST_PARTS and 2 <= trials <= MOST_TRIALS):
        raise Refused(f"A study has {FEWEST_PARTS} to {MOST_PARTS} parts, and 2 to {MOST_TRIALS} trials.")
    if study.tolerance is not None and study.tolerance <= 0:
        raise Refused("The tolerance must be above zero.")
    if study.characteristic and not study.characteristic.variable:
        raise Refused(f"{study.characteristic} is counted. A Gauge R&R is for what is measured.")
    if GaugeStudy.objects.filter(code__iexact=code).exists():
        raise Refused(f"There is a study {code} already.")
    study.gauge = study.gauge or (study.characteristic.gauge if study.characteristic else None)
    study.save()
    GaugeReading.objects.bulk_create(
        GaugeReading(study=study, part=str(part + 1), operator=names[operator], trial=trial + 1)
        for part, operator, trial in run_order(parts, len(names), trials, np.random.default_rng())
    )
    audit(user, "gauge_study.start", study, f"Started gauge study {study}", location_id=location_id)
    return study


@transaction.atomic
def gauge_reading_enter(
    *, user: User | None, study: GaugeStudy, reading: int, value: float, confirmed: bool = False
) -> None:
    """`reading` is the id of the one that is due. The same value again changes nothing."""
    _begin(user, "enter gauge studies", study)
    if study.readings.filter(pk=reading, value=value).exists():
        return
    due = study.readings.filter(value=None).first()
    if due is None or due.pk != reading:
        raise Conflict("That reading is not the one that is due. Reload the page.")
    measured = study.characteristic
    span = measured and plausible_range(None, measured.lsl, measured.usl)
    if span and not confirmed and not span[0] <= value <= span[1]:
        raise Implausible(
            f"{show(value)} is far outside anything expected. Check it, then correct or confirm it.", [value]
        )
    due.value = value
    due.save()


@transaction.atomic
def gauge_reading_retake(*, user: User | None, study: GaugeStudy, reading: int, reason: str) -> None:
    """Strike a reading out, so that it is due again. The audit trail keeps it."""
    location_id = _begin(user, "enter gauge studies", study)
    found = study.readings.filter(pk=reading, value__isnull=False).first()
    if found is None or not reason.strip():
        raise Refused("Name a reading that has been taken, and say why it is struck out.")
    summary = f"Struck out {show(found.value or 0)} for {found}: {reason}"
    audit(user, "gauge_study.retake", study, summary, location_id=location_id)
    study.readings.filter(pk=reading).update(value=None)
