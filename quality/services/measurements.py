"""Loading a characteristic's subgroups from a file."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db import connection
from django.utils import timezone

from common.documents.tables.frame import Frame
from common.methods.batches import batches
from common.methods.errors import Refused
from common.models import User
from common.services.audit import audit
from common.services.bulk import insert_rows, update_objects
from quality.models import Characteristic, Correction, Study, Subgroup
from quality.selectors.points import SUMMARY, findings, judge
from quality.services.alerts import alerts_open
from quality.services.studies import study_recount
from quality.services.subgroups import checked_summary

#: Years of history would bury today's alerts, so only this many of the latest subgroups can open one.
ALERT_WINDOW = 50
NOT_IN_FILE = "Not in the file that replaced the measurements"
EDITABLE = ["phase", "taken_at", "lot", "excluded", "readings", *SUMMARY]


@dataclass
class Incoming:
    """A subgroup as a file gives it. `cells` has what its rows say of it as a whole."""

    row: int
    label: str
    readings: list[float] = field(default_factory=list)
    cells: dict[str, Any] = field(default_factory=dict)


class SubgroupLoader:
    def __init__(self, user: User | None, frame: Frame, characteristic: Characteristic) -> None:
        self.user, self.frame, self.characteristic = user, frame, characteristic
        self.studies = {study.number: study for study in characteristic.studies.all()}
        self.newest = self.studies[max(self.studies)]
        self.touched: set[int] = set()
        #: The studies whose own subgroups, and so whose estimates, the file changes.
        self.restudied: set[int] = set()

    def load(self, incoming: Sequence[Incoming], *, replace: bool) -> None:
        stored = {subgroup.label: subgroup for subgroup in self.characteristic.subgroups.all()}
        new, changed, corrections, outcome = [], [], [], self.frame.outcome
        moment = self._first_moment(incoming, stored)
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
            if old and old.excluded == NOT_IN_FILE:
                values.setdefault("excluded", "")
            if old is None:
                moment = values.setdefault("taken_at", moment)
                study = self._study_for(entry)
                values.setdefault("phase", "monitor" if study.frozen_at else "study")
                new.append((study, entry.label, values))
                self._touch(study.pk, values["phase"] == "study")
            elif differing := {name for name, value in values.items() if getattr(old, name) != value}:
                if differing & {"readings", "size"}:
                    corrections.append(self._correction(old, entry.readings, summary.size))
                self._touch(old.study_id, "study" in (old.phase, values.get("phase")) and differing != {"lot"})
                vars(old).update(values, version=old.version + 1)
                changed.append(old)
            else:
                outcome.unchanged += 1
        if outcome.errors:
            return
        self._insert(new)
        update_objects(changed, [*EDITABLE, "version"])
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
        now = timezone.now().replace(microsecond=0)
        given = (entry.cells["taken_at"] for entry in incoming if "taken_at" in entry.cells)
        return next(given, max([now, *(subgroup.taken_at for subgroup in stored.values())]))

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
        rows = (
            (
                *same.values(),
                study.pk,
                label,
                values["phase"],
                connection.ops.adapt_datetimefield_value(values["taken_at"]),
                values.get("lot", ""),
                values.get("excluded", ""),
                json.dumps(values["readings"]),
                *(values[name] for name in SUMMARY),
            )
            for study, label, values in new
        )
        insert_rows(Subgroup, [*same, "study", "label", *EDITABLE], rows)

    def _retire(self, absent: list[Subgroup]) -> None:
        """A quality record is never deleted; it is left out, and says why."""
        for batch in batches(absent):
            Subgroup.objects.filter(pk__in=[s.pk for s in batch]).update(excluded=NOT_IN_FILE)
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
        fresh = [p for p in points if p.label in labels and p.id not in known and not p.excluded]
        alerts_open(study, [point for point in fresh if findings(self.characteristic, study, point)])
