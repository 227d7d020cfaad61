"""Loading a characteristic's subgroups from a file."""

import json
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db import connection
from django.utils import timezone

from common.documents.tables.frame import Frame
from common.methods.batches import batches
from common.methods.errors import Refused
from common.methods.wording import counted
from common.models import User
from common.services.audit import audit
from common.services.bulk import insert_rows, update_objects
from quality.methods.readings import show
from quality.methods.shewhart import Summary
from quality.models import Characteristic, Correction, Gauge, Study, Subgroup
from quality.models.subgroups import DOUBTED, TAGS
from quality.selectors.points import SUMMARY, findings, judge, specifications
from quality.services.alerts import alerts_open
from quality.services.screening import Incoming, process_in, tell_days_apart
from quality.services.specifications import revised_at
from quality.services.studies import study_recount
from quality.services.subgroups import checked_summary, implausible

#: Years of history would bury today's alerts, so only this many of the latest subgroups can open one.
ALERT_WINDOW = 50
NOT_IN_FILE = "Not in the file that replaced the measurements"
MOST_DOUBTS = 50
EDITABLE = ["phase", "taken_at", *TAGS, "excluded", "readings", *SUMMARY]
#: What follows from those.
DERIVED = ["gauge_id", "gauge_fault", "excluded_by_id", "excluded_at", "excluded_name"]


class SubgroupLoader:
    def __init__(self, user: User | None, frame: Frame, characteristic: Characteristic) -> None:
        self.user, self.frame, self.characteristic = user, frame, characteristic
        self.studies = {study.number: study for study in characteristic.studies.all()}
        self.newest = self.studies[max(self.studies)]
        self.touched: set[int] = set()
        #: The studies whose own subgroups, and so whose estimates, the file changes.
        self.restudied: set[int] = set()
        self.limits_on, self.now = specifications(characteristic), timezone.now().replace(microsecond=0)
        self.gauges, self.doubts = Gauge.objects.prefetch_related("calibrations").in_bulk(), 0
        self.gauge_faults: Counter[str] = Counter()

    def load(self, incoming: Sequence[Incoming], *, replace: bool) -> None:
        stored = {subgroup.label: subgroup for subgroup in self.characteristic.subgroups.all()}
        new, changed, corrections, outcome = [], [], [], self.frame.outcome
        moment, self.usual = self._first_moment(incoming, stored), process_in(self.characteristic, incoming)
        if restarted := tell_days_apart(incoming, stored):
            words = f"has {counted(restarted, 'subgroup')} of {self.characteristic} whose number is another day's too"
            outcome.step("subgroup", f"{words}; each is stored under its number and its day")
        for entry in incoming:
            old = stored.pop(entry.label, None)
            size = entry.cells.get("size", old.size if old else None)
            try:
                summary = checked_summary(self.characteristic, entry.readings, size)
            except Refused as error:
                self.frame.error(entry.row, "value", f"subgroup {entry.label}: {error}")
                continue
            if self.characteristic.variable and self.characteristic.subgroup_size not in (None, summary.size):
                expected = self.characteristic.subgroup_size
                self.frame.warn(entry.row, "subgroup", f"has {summary.size} readings, not the usual {expected}")
            values = {name: value for name, value in entry.cells.items() if name in EDITABLE}
            values |= vars(summary) | {"readings": entry.readings}
            was_doubted = bool(old and old.excluded.startswith(DOUBTED))
            if old and (old.excluded == NOT_IN_FILE or was_doubted):
                values.setdefault("excluded", "")
            if values.get("excluded", "").startswith(DOUBTED) and entry.confirmed:
                values["excluded"] = ""
            if old and (was_doubted or old.readings != entry.readings):
                self._screen(entry, summary, vars(old) | values, values)
            if "gauge" in entry.cells:
                values["gauge_id"] = entry.cells["gauge"]
            if old is None:
                moment = values.setdefault("taken_at", moment)
                study = self._study_for(entry)
                values.setdefault("phase", "monitor" if study.frozen_at else "study")
                self._screen(entry, summary, values, values)
                values.setdefault("gauge_id", self.characteristic.gauge_id)
                values["gauge_fault"] = self._gauge_fault(values)
                values["excluded_name"] = self._excluder(values.get("excluded", ""), entry.cells.get("excluded_by"))
                new.append((study, entry.label, values))
                self._touch(study.pk, values["phase"] == "study")
            elif differing := {name for name, value in values.items() if getattr(old, name) != value}:
                if differing & {"readings", "size"}:
                    corrections.append(self._correction(old, entry.readings, summary.size))
                self._touch(old.study_id, "study" in (old.phase, values.get("phase")) and bool(differing - TAGS.keys()))
                if "excluded" in differing:
                    values |= self._signature(values["excluded"], entry.cells.get("excluded_by"))
                if differing & {"gauge_id", "taken_at"}:
                    values["gauge_fault"] = self._gauge_fault(vars(old) | values)
                vars(old).update(values, version=old.version + 1)
                changed.append(old)
            else:
                outcome.unchanged += 1
        if outcome.errors:
            return
        self._insert(new)
        self._doubt_replacement(corrections, len(incoming))
        for words, count in self.gauge_faults.items():
            self.frame.warn(None, "", f"In doubt: {counted(count, 'subgroup')} of {self.characteristic}. {words}")
        update_objects(changed, [*EDITABLE, *DERIVED, "version"])
        Correction.objects.bulk_create(corrections, batch_size=2000)
        outcome.new += len(new)
        outcome.changed += len(changed)
        if replace:
            self._retire([subgroup for subgroup in stored.values() if subgroup.imported and not subgroup.excluded])
        for study in self.studies.values():
            if study.pk in self.touched:
                self._settle(study)
        self._alert({label for _, label, _ in new} | {c.subgroup.label for c in corrections})

    def _first_moment(self, incoming: Sequence[Incoming], stored: dict[str, Subgroup]) -> datetime:
        """A subgroup without a time takes that of the one before it in the file, and so keeps its place."""
        now = max(self.now, revised_at(self.characteristic) or self.now)
        given = (entry.cells["taken_at"] for entry in incoming if "taken_at" in entry.cells)
        return next(given, max([now, *(subgroup.taken_at for subgroup in stored.values())]))

    def _screen(self, entry: Incoming, summary: Summary, whole: dict[str, Any], values: dict[str, Any]) -> None:
        """Doubt what the entry page would. A study leaves such a subgroup out of its limits until it is settled."""
        known, is_study = self.newest.process if self.newest.can_judge else None, whole["phase"] == "study"
        process, limits = (
            (self.usual or known) if is_study else (known or self.usual),
            self.limits_on(whole["taken_at"]),
        )
        odd = implausible(self.characteristic, limits, process, entry.readings, summary)
        cause = whole.get("excluded", "")
        if not odd or (cause and not cause.startswith(DOUBTED)):
            return
        found = [
            (row, x)
            for row, x in zip(entry.rows, entry.readings, strict=True)
            if x in odd and row not in entry.confirmed
        ]
        if found and is_study:
            values["excluded"] = f"{DOUBTED}: {'; '.join(show(x) for _, x in found)} is far outside anything expected"[
                :500
            ]
        for row, x in found[: max(MOST_DOUBTS - self.doubts, 0)]:
            self.doubts += 1
            self.frame.outcome.doubt(
                row,
                "value",
                f"{show(x)} is far outside anything expected{f' (specification: {limits})' * bool(str(limits))}"
                + f", so subgroup {entry.label} is left out of the limits" * is_study
                + ". Correct it, or write yes in a column named confirmed, and import the file again",
            )

    def _doubt_replacement(self, corrections: Sequence[Correction], given: int) -> None:
        if len(corrections) >= max(3, given / 2):
            words = f"gives other readings for {counted(len(corrections), 'stored subgroup')} of {self.characteristic}"
            self.frame.outcome.doubt(None, "subgroup", f"{words}. If its numbers restart, add a column of dates")

    def _gauge_fault(self, values: dict[str, Any]) -> str:
        """The register speaks for the time since the gauge last passed. Before that, only its calibrations can."""
        if (gauge := self.gauges.get(values["gauge_id"])) is None:
            return ""
        day = timezone.localdate(values["taken_at"])
        fault = gauge.fault_on(day) if day >= (gauge.calibrated_on or day) else ""
        if doubt := next((one.words for one in gauge.doubts() if one.covers(values["taken_at"])), fault):
            self.gauge_faults[doubt] += 1
        return fault

    def _excluder(self, cause: str, named: str | None) -> str:
        if cause.startswith(DOUBTED):
            return "Fillrate"
        return (named or ("" if self.user else f"Not named in {self.frame.outcome.source}"))[:200] if cause else ""

    def _signature(self, cause: str, named: str | None = None) -> dict[str, Any]:
        return {
            "excluded_by_id": self.user.pk if cause and self.user else None,
            "excluded_at": self.now if cause else None,
            "excluded_name": self._excluder(cause, named),
        }

    def _touch(self, study_id: int, restudied: bool) -> None:
        self.touched.add(study_id)
        if restudied:
            self.restudied.add(study_id)

    def _study_for(self, entry: Incoming) -> Study:
        """New study subgroups after frozen limits begin the next version, unless the file names one."""
        begins = entry.cells.get("phase") == "study" and self.newest.frozen_at is not None
        number = entry.cells.get("study", self.newest.number + begins)
        if number not in self.studies:
            study = Study(
                characteristic=self.characteristic,
                number=number,
                current=number > self.newest.number,
                reason=f"Import of {self.frame.outcome.source}"[:500],
                version=self.newest.version + 1,
            )
            if study.current:
                self.newest.current = False
                self.newest.save()
                self._touch(self.newest.pk, False)
                self.newest = study
            study.save()
            self.studies[number] = study
        return self.studies[number]

    def _correction(self, old: Subgroup, readings: list[float], size: float) -> Correction:
        return Correction(
            subgroup=old,
            old_readings=old.readings,
            new_readings=readings,
            old_size=old.size,
            new_size=size,
            reason=f"Import of {self.frame.outcome.source}"[:500],
            user=self.user,
        )

    def _insert(self, new: list[tuple[Study, str, dict[str, Any]]]) -> None:
        same: dict[str, Any] = {"characteristic": self.characteristic.pk, "entered_by": self.user and self.user.pk}
        same |= {"key": "", "imported": True, "version": 1}
        signed = same["entered_by"], connection.ops.adapt_datetimefield_value(self.now)
        rows = (
            (
                *same.values(),
                study.pk,
                label,
                values["phase"],
                connection.ops.adapt_datetimefield_value(values["taken_at"]),
                *(values.get(name, "") for name in TAGS),
                values.get("excluded", ""),
                json.dumps(values["readings"]),
                *(values[name] for name in SUMMARY),
                values["gauge_id"],
                values["gauge_fault"],
                *(signed if values.get("excluded") else (None, None)),
                values["excluded_name"],
            )
            for study, label, values in new
        )
        insert_rows(Subgroup, [*same, "study", "label", *EDITABLE, *DERIVED], rows)

    def _retire(self, absent: list[Subgroup]) -> None:
        """A quality record is never deleted; it is left out, and says why."""
        for batch in batches(absent):
            Subgroup.objects.filter(pk__in=[s.pk for s in batch]).update(
                excluded=NOT_IN_FILE, **self._signature(NOT_IN_FILE)
            )
        for subgroup in absent:
            self._touch(subgroup.study_id, subgroup.phase == "study")
        self.frame.outcome.closed += len(absent)

    def _settle(self, study: Study) -> None:
        """A file that goes on to monitoring freezes the limits. Those that a manager froze never move."""
        name, frozen_at = f"limits version {study.number} of {self.characteristic}", study.frozen_at
        if frozen_at and study.pk in self.restudied:
            if study.frozen_by_import:
                study.frozen_at = None
                self.frame.warn(None, "", f"{name} came from a file, and follow its changed study subgroups")
            else:
                self.frame.warn(None, "", f"study subgroups changed, but {name} stay as a manager froze them")
        study_recount(study)
        if study.frozen_at or (study.current and not study.subgroups.filter(phase="monitor").exists()):
            return
        if study.process is None:
            self.frame.warn(None, "phase", f"{self.characteristic} has too few study subgroups to give limits")
            return
        study.frozen_at, study.frozen_by, study.frozen_by_import = timezone.now(), self.user, True
        study.save()
        summary = f"Froze limits version {study.number} on {study.used:,} imported subgroups"
        details = {"center": study.center, "sigma": study.sigma, "location_id": self.characteristic.location_id}
        audit(self.user, "study.freeze", self.characteristic, summary, **details)

    def _alert(self, labels: set[str]) -> None:
        study = self.newest
        points = judge(self.characteristic, study, study.subgroups.reverse()[:ALERT_WINDOW]) if labels else []
        known = set(self.characteristic.alerts.filter(closed_at=None).values_list("subgroup_id", flat=True))
        fresh = [p for p in points if p.label in labels and p.id not in known]
        fresh = [point for point in fresh if not point.excluded or point.excluded.startswith(DOUBTED)]
        alerts_open(study, [point for point in fresh if findings(study, point)])
