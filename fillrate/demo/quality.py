"""Processes that are stable, drifting, incapable or still under study, with their alerts and a hold."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

import numpy as np
from django.utils import timezone

from common.methods.arrays import Floats
from fillrate.demo.context import Demo
from inventory.models import Stock, WorkCenter
from quality.methods.shewhart import summarise
from quality.models import Alert, Characteristic, Subgroup
from quality.selectors.points import findings, judge
from quality.services.alerts import alert_hold, alerts_open
from quality.services.characteristics import characteristic_save
from quality.services.standings import standings_refresh
from quality.services.studies import study_freeze, study_recount, subgroup_exclude

STUDY = 25
REMEDIES = [
    ("tool", "Changed the insert and checked the first piece."),
    ("setup", "Reset the offset against the master part."),
    ("tool", "Replaced the worn reamer."),
    ("material", "Moved to the next batch and told the vendor."),
    ("tool", "Dressed the wheel."),
    ("setup", "Cleaned the fixture and clamped it again."),
    ("measurement", "Zeroed the gauge and measured again."),
    ("none_found", "Took another subgroup, which was in control."),
]


def build(demo: Demo) -> None:
    random = demo.random("quality")

    def normal(mean: float, sigma: float, count: int, size: int, places: int, shift: Any = 0) -> Floats:
        return np.round(mean + sigma * (random.standard_normal((size, count)) + shift).T, places)

    def measured(lsl: float | None, usl: float | None, unit: str, **more: Any) -> dict[str, Any]:
        return {"lsl": lsl, "usl": usl, "unit": unit, **more}

    stable = normal(25, 0.004, 55, 5, 3)
    # Means kept close to target and on both sides of it, so that no chance run spoils the example of a quiet chart.
    wander = 0.0012 * np.sin(np.arange(55) * 2.0) + random.uniform(-0.0015, 0.0015, 55)
    stable = np.round(stable - stable.mean(axis=1, keepdims=True) + 25 + wander[:, None], 3)
    _process(
        demo,
        "BORE-25",
        "Bearing housing bore",
        "SPR-401",
        "xbar_r",
        stable,
        60,
        1.1,
        measured(24.975, 25.025, "mm", target=25),
    )
    wear = normal(62, 0.006, 55, 5, 3, np.clip(np.arange(55) - 42, 0, None) * 0.13)
    settings = measured(61.96, 62.04, "mm", target=62, drift_alarm="ewma")
    drifting = _process(demo, "RING-OD", "Wear ring outside diameter", "SPR-301", "xbar_r", wear, 120, 1.6, settings, 3)
    wide = normal(1.158, 0.018, 45, 10, 3)
    incapable = _process(
        demo, "SEAL-LIP", "Seal lip thickness", "SEL-301", "xbar_s", wide, 240, 0.5, measured(1.1, 1.2, "mm"), 1
    )
    balance = normal(2.4, 0.3, 50, 1, 2)
    _process(
        demo,
        "IMP-BAL",
        "Impeller unbalance",
        "SPR-101",
        "individuals",
        balance,
        90,
        0.3,
        measured(None, 4, "g·mm", rules="nelson"),
    )
    hardness = normal(60, 0.5, 23, 5, 1, 4 * (np.arange(23) == 8))
    trial = _process(
        demo, "RACE-HRC", "Bearing race hardness", "BRG-101", "median_r", hardness, 480, 0.4, measured(57, 64, "HRC")
    )
    cause = "The furnace thermocouple had failed"
    subgroup_exclude(user=demo.users["inspector"], subgroup=trial.subgroups.get(label="9"), cause=cause)
    tested, poured = random.integers(16, 25, 45) * 10, random.integers(8, 15, 45)
    for code, name, sku, chart, counts, sizes in [
        ("LEAK", "Valves that leak on test", "VLV-101", "p", random.binomial(tested, 0.04), tested),
        ("THREAD", "Threads that fail the gauge", "FIT-101", "np", random.binomial(100, 0.03, 45), np.full(45, 100)),
        ("PAINT", "Paint flaws on a casing", "SPR-201", "c", random.poisson(6, 45), np.ones(45)),
        ("PORES", "Pores per casting", "SPR-501", "u", random.poisson(poured * 0.9), poured),
    ]:
        _process(demo, code, name, sku, chart, counts[:, None], 480, random.uniform(0.1, 0.8), {}, sizes=sizes)
    _hold(demo, incapable, drifting)

    run_out = np.round(random.lognormal(np.log(0.009), 0.55, (30, 5)), 4)
    settings = measured(None, 0.04, "mm", lower_bound=0, distribution="auto", rules="limits")
    _process(demo, "BORE-TIR", "Bearing housing run-out", "SPR-401", "xbar_r", run_out, 60, 0.2, settings)
    printed = random.integers(2000, 3000, 40)
    specks = random.poisson(printed * np.clip(random.normal(0.08, 0.015, 40), 0.01, 1))
    _process(demo, "PLATE", "Specks on nameplates", "SPR-201", "laney_u", specks[:, None], 1440, 0.4, {}, sizes=printed)
    packed = random.integers(4000, 6000, 40)
    dented = random.binomial(packed, np.clip(random.normal(0.012, 0.003, 40), 0.002, 1))
    _process(
        demo, "CARTON", "Dented cartons", "FIT-101", "laney_p", dented[:, None], 1440, 0.3, {"usl": 0.03}, sizes=packed
    )


def after_plan(demo: Demo) -> None:
    """So that the list of processes opens at once."""
    standings_refresh(None)


def _process(
    demo: Demo,
    code: str,
    name: str,
    sku: str,
    chart: str,
    readings: Any,
    minutes: int,
    waited: float,
    settings: dict[str, Any],
    left_open: int = 0,
    sizes: Any = None,
) -> Characteristic:
    """`waited` is the time since the last subgroup, in sampling intervals."""
    inspector, count = demo.users["inspector"], len(readings)
    centres = WorkCenter.objects.all()
    characteristic = characteristic_save(
        user=demo.users["manager"],
        code=code,
        name=name,
        item=demo.items[sku],
        work_center=centres.filter(name__iregex="machin|lathe|turn" if sizes is None else "test|inspect").first()
        or centres.first(),
        chart=chart,
        subgroup_size=readings.shape[1] if sizes is None else int(np.median(sizes)),
        interval_minutes=minutes,
        **settings,
    )
    study, now = characteristic.current_study(), timezone.now().replace(microsecond=0)
    Subgroup.objects.bulk_create(
        Subgroup(
            characteristic=characteristic,
            study=study,
            label=str(at + 1),
            phase="study" if at < STUDY else "monitor",
            taken_at=now - timedelta(minutes=round(minutes * (count - 1 - at + waited))),
            lot=f"L{4100 + at // 6}",
            machine=f"M{at % 2 + 1}",
            operator=f"Shift {'ABC'[at // 4 % 3]}",
            readings=row,
            entered_by=inspector,
            **vars(summarise(chart, row, None if sizes is None else float(sizes[at]))),
        )
        for at, row in enumerate(readings.astype(float).tolist())
    )
    study_recount(study)
    if count > STUDY:
        study = study_freeze(user=demo.users["manager"], characteristic=characteristic, version=study.version)
    monitored = judge(characteristic, study, study.subgroups.filter(phase="monitor"))
    troubled = [point for point in monitored if findings(study, point)]
    for at, (alert, point) in enumerate(zip(alerts_open(study, troubled), troubled, strict=True)):
        alert.opened_at = point.taken_at
        if at < len(troubled) - left_open:
            alert.cause, alert.action = REMEDIES[alert.pk % len(REMEDIES)]
            alert.closed_at, alert.closed_by = point.taken_at + timedelta(minutes=5), inspector
        alert.save()
    return characteristic


def _hold(demo: Demo, *suspects: Characteristic) -> None:
    for alert in Alert.objects.filter(characteristic__in=suspects, closed_at=None):
        stock = Stock.objects.filter(item_location__item=alert.characteristic.item).order_by("-on_hand").first()
        if stock and stock.on_hand >= 2:
            alert_hold(
                user=demo.users["inspector"],
                alert=alert,
                location=stock.item_location.location.code,
                quantity=Decimal(stock.on_hand // 2),
                lot=alert.subgroup.lot,
            )
            return
