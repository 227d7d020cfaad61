from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import Any

from common.documents.tables.base import Table, register
from common.documents.tables.columns import Code, Column, Day, Real, Reference, Whole, YesNo
from common.documents.tables.frame import Frame
from common.methods.errors import Refused
from common.resources.records import RecordTable
from common.services.audit import audit
from quality.models import Characteristic, Gauge, GaugeReading, GaugeStudy
from quality.selectors.gauges import gauge_result, visible_studies
from quality.services.changes import lock_quality
from quality.services.gauges import gauge_settle, register_keep


@register
class Gauges(RecordTable):
    name, model, key = "gauges", Gauge, ["code"]
    description = "The register of gauges, with their calibration dates."
    also_called = ["gages", "instruments"]
    columns = [
        Column("code", Code(), required=True, aliases=["gauge", "gage", "gauge id", "gage id"]),
        Column("name"),
        Column("resolution", Real(above=0)),
        Column("interval_days", Whole(least=1, most=32_000), aliases=["calibration interval"]),
        Column("calibrated_on", Day(), aliases=["last calibrated", "last calibration", "calibration date"]),
        Column("due_on", Day(), aliases=["next due", "next calibration", "calibration due"]),
        Column("active", YesNo()),
    ]

    def values(self, frame: Frame) -> Iterable[tuple[int, dict[str, Any]]]:
        stored = {gauge.code.casefold(): gauge for gauge in Gauge.objects.all()}
        for number, values in super().values(frame):
            old = stored.get(values["code"].casefold(), Gauge())
            last, days = (values.get(name, getattr(old, name)) for name in ("calibrated_on", "interval_days"))
            if last and old.calibrated_on and last < old.calibrated_on:
                frame.warn(number, "calibrated_on", "is before the last calibration on record, whose dates stay")
                values |= {"calibrated_on": old.calibrated_on, "due_on": old.due_on}
            elif (last, days) != (old.calibrated_on, old.interval_days) and not values.get("due_on"):
                values["due_on"] = last + timedelta(days) if last and days else None
            elif not values.get("due_on") and last and days:
                values["due_on"] = old.due_on
            # Only a calibration after the day of a failure clears it.
            failed_on = old.failed_on
            yield number, values | {"failed": old.failed and not (last and failed_on and last > failed_on)}

    def check(self, frame: Frame, number: int, record: Any) -> None:
        try:
            gauge_settle(record)
        except Refused as error:
            frame.error(number, "", str(error))

    def _update(self, records: list[Any], fields: set[str]) -> None:
        stored = Gauge.objects.in_bulk()
        for record in records:
            record.version += 1
            register_keep(stored[record.pk], record.calibrated_on)
        super()._update(records, fields | {"version"})


@register
class GaugeReadings(Table):
    name = "gauge_readings"
    description = "A row for each reading of a Gauge R&R study. With --replace, a study keeps only the file's readings."
    also_called = ["grr", "msa", "gage_readings"]
    after = ["characteristics", "gauges"]
    columns = [
        Column("study", Code(), required=True),
        Column("part", Code(), required=True, aliases=["part number", "sample"]),
        Column("operator", Code(), required=True, aliases=["appraiser", "inspector"]),
        Column("trial", Whole(least=1, most=25), required=True, aliases=["replicate", "repeat", "run"]),
        Column("value", Real(), required=True),
        Column("characteristic", Reference(Characteristic)),
        Column("gauge", Reference(Gauge), aliases=["gage"]),
        Column("tolerance", Real(above=0)),
    ]

    def load(self, frame: Frame, *, replace: bool) -> None:
        lock_quality()
        rows: dict[str, list[tuple[int, dict[str, Any]]]] = {}
        for number, row in frame.rows():
            rows.setdefault(row["study"].upper(), []).append((number, row))
        stored = {study.code.upper(): study for study in GaugeStudy.objects.all()}
        for code, own in rows.items():
            study = stored.get(code) or GaugeStudy(code=own[0][1]["study"])
            for name, field in (
                ("characteristic", "characteristic_id"),
                ("gauge", "gauge_id"),
                ("tolerance", "tolerance"),
            ):
                given = [(number, row[name]) for number, row in own if row.get(name) is not None]
                for number in [number for number, value in given if value != given[0][1]][:1]:
                    frame.error(number, name, f"differs from row {given[0][0]}, in the same study")
                vars(study).update({field: given[0][1]} if given else {})
            study.save()
            self._store(frame, study, own, replace=replace)
            if problem := gauge_result(study).problem:
                frame.warn(None, "study", f"{study} has no result yet. {problem}")

    def _store(self, frame: Frame, study: GaugeStudy, rows: list[tuple[int, dict[str, Any]]], *, replace: bool) -> None:
        stored = {(one.part, one.operator, one.trial): one for one in study.readings.all()}
        # A name is spelled as it first was, whatever its letter case later.
        spelled = {(at, name.upper()): name for key in stored for at, name in enumerate(key[:2])}
        seen: dict[tuple[str, str, int], int] = {}
        new, outcome = [], frame.outcome
        for number, row in rows:
            part, operator = (
                spelled.setdefault((at, row[n].upper()), row[n]) for at, n in enumerate(["part", "operator"])
            )
            key = part, operator, row["trial"]
            if seen.setdefault(key, number) != number:
                frame.error(number, "trial", f"is the same part, operator and trial as row {seen[key]}")
            elif (old := stored.get(key)) is None:
                new.append(GaugeReading(study=study, part=part, operator=operator, trial=key[2], value=row["value"]))
            elif old.value == row["value"]:
                outcome.unchanged += 1
            else:
                if old.value is not None:
                    summary = f"An import changed {old} from {old.value} to {row['value']}"
                    audit(self.user, "gauge_study.correct", study, summary)
                GaugeReading.objects.filter(pk=old.pk).update(value=row["value"])
                outcome.changed += 1
        outcome.new += len(GaugeReading.objects.bulk_create(new))
        if replace:
            absent = [one.pk for key, one in stored.items() if key not in seen]
            outcome.closed += study.readings.filter(pk__in=absent).delete()[0]

    def rows(self) -> Iterable[Sequence[Any]]:
        # A study that is still being taken stays blind.
        done = visible_studies(self.user).exclude(pk__in=GaugeReading.objects.filter(value=None).values("study_id"))
        return (
            GaugeReading.objects.filter(study__in=done)
            .order_by("study__code", "pk")
            .values_list(
                "study__code",
                "part",
                "operator",
                "trial",
                "value",
                "study__characteristic__code",
                "study__gauge__code",
                "study__tolerance",
            )
        )
