"""Gauges and their studies, a revised drawing, and O-rings that pass, fail and await their inspection."""

from datetime import timedelta
from decimal import Decimal

import numpy as np
from django.utils import timezone

from fillrate.demo.context import Demo
from fillrate.demo.lots import received
from inventory.methods.picking import LotPart
from inventory.models import WorkCenter
from quality.models import Characteristic, GaugeReading, Subgroup
from quality.selectors.inspections import awaiting
from quality.services.characteristics import characteristic_save
from quality.services.gauges import gauge_calibrate, gauge_save, gauge_study_start
from quality.services.inspections import inspection_record
from quality.services.plans import plan_save
from quality.services.subgroups import subgroup_add


def _gauges(demo: Demo) -> None:
    inspector, random = demo.users["inspector"], demo.random("gauges")
    for code, name, step, days_ago, measures, error, taken in [
        ("AIR-25", "Air gauge, 25 mm", 0.0001, 40, "BORE-25", 0.00028, 90),
        ("MIC-07", "Outside micrometer, 50 to 75 mm", 0.001, 175, "RING-OD", 0.0022, 90),
        ("DIAL-3", "Thickness gauge", 0.001, 195, "SEAL-LIP", 0.004, 34),
    ]:
        gauge = gauge_save(user=inspector, code=code, name=name, resolution=step, interval_days=180)
        gauge_calibrate(user=inspector, gauge=gauge, on=demo.day(-days_ago), passed=True, certificate=f"CAL-{days_ago}")
        Characteristic.objects.filter(code=measures).update(gauge=gauge)
        measured = Characteristic.objects.get(code=measures)
        gauge.refresh_from_db()
        for subgroup in (subgroups := list(measured.subgroups.all())):
            subgroup.gauge, subgroup.gauge_fault = gauge, gauge.fault_on(timezone.localdate(subgroup.taken_at))
        Subgroup.objects.bulk_update(subgroups, ["gauge", "gauge_fault"])
        process = measured.current_study().process
        assert process is not None
        study = gauge_study_start(user=inspector, code=f"GRR-{code}", characteristic=measured, operators=list("ABC"))
        sizes = process.center + process.sigma * random.permutation(np.linspace(-1.7, 1.7, 10))
        bias, readings = (
            dict(zip("ABC", random.normal(0, error / 2, 3), strict=True)),
            list(study.readings.all()[:taken]),
        )
        for one in readings:
            one.value = round(
                round((sizes[int(one.part) - 1] + bias[one.operator] + random.normal(0, error)) / step) * step, 4
            )
        GaugeReading.objects.bulk_update(readings, ["value"])


def _deliveries(demo: Demo) -> None:
    inspector, where = demo.users["inspector"], demo.item_locations["KIT-ORG", "CENTRAL"]
    what = "Look for flash, cuts and flow marks, and try each on the go and no-go cone."
    plan_save(user=inspector, item=where.item, days=2, acceptable=0.01, rejectable=0.08, skip=2, instructions=what)
    section = characteristic_save(
        user=inspector,
        code="ORG-SEC",
        name="O-ring section",
        item=where.item,
        work_center=WorkCenter.objects.first(),
        subgroup_size=5,
        lsl=2.9,
        usl=3.1,
        unit="mm",
    )
    for at, (lot, defectives) in enumerate([("N7790", 0), ("N7815", 6), ("N7842", None)]):
        received(demo, f"P981{at}", where, LotPart(Decimal(250), lot, bin="QA"))
        if defectives is not None:
            readings = demo.random(lot).normal(3, 0.02, 5).round(2).tolist()
            subgroup_add(user=inspector, characteristic=section, readings=readings, lot=lot)
            note = "Flash on the parting line" * bool(defectives)
            inspection_record(user=inspector, hold=awaiting(None).get(lot=lot), defectives=defectives, note=note)


def build(demo: Demo) -> None:
    _gauges(demo)
    _deliveries(demo)
    hardness = Characteristic.objects.get(code="RACE-HRC")
    characteristic_save(
        user=demo.users["manager"],
        characteristic=hardness,
        version=hardness.version,
        lsl=58.0,
        revised_from=timezone.now().replace(microsecond=0) - timedelta(3),
        revised_for="The customer's new drawing",
    )
