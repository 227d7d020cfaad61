from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from django.db import models
from django.urls import reverse
from django.utils import timezone

from common.methods.wording import dated
from common.models import User
from inventory.models.base import MasterData, unique_code


def _start_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(max(day, date(1900, 1, 1)), time()))


@dataclass(frozen=True)
class Doubt:
    """A stretch of time in which a gauge cannot be trusted. `until` is the first moment after it, if it has ended."""

    since: datetime
    until: datetime | None
    words: str

    def covers(self, moment: datetime) -> bool:
        return self.since <= moment and (self.until is None or moment < self.until)


class Gauge(MasterData):
    code = models.CharField(max_length=64, unique=True)
    name = models.CharField(max_length=200, blank=True)
    resolution = models.FloatField(null=True, blank=True, help_text="The smallest step that it shows.")
    interval_days = models.PositiveSmallIntegerField("calibrate every, days", null=True, blank=True)
    #: The last calibration that it passed.
    calibrated_on = models.DateField("last calibrated", null=True, blank=True)
    due_on = models.DateField("next due", null=True, blank=True, help_text="Empty follows from the two above.")
    #: Its latest calibration found it out of tolerance.
    failed = models.BooleanField(default=False, editable=False)
    version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        ordering = ["code"]
        constraints = [unique_code("gauge_code")]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("quality:gauge", args=[self.pk])

    def fault_on(self, day: date) -> str:
        """Why its readings of that day are in doubt, if they are."""
        if self.failed:
            return f"Gauge {self} failed its last calibration."
        if not self.active:
            return f"Gauge {self} is retired."
        if self.due_on and self.due_on < day:
            return f"Gauge {self} was due for calibration on {dated(self.due_on)}."
        return f"Gauge {self} has never been calibrated." if self.interval_days and not self.due_on else ""

    @property
    def fault(self) -> str:
        return self.fault_on(timezone.localdate())

    @property
    def failed_on(self) -> date | None:
        return next((one.on for one in self.calibrations.all() if not one.passed), None) if self.failed else None

    def doubts(self) -> Iterator[Doubt]:
        """By its calibrations: from the last pass before each failure to the next, and while it was overdue."""
        checks = list(self.calibrations.all())[::-1]
        if self.calibrated_on and all(one.on != self.calibrated_on for one in checks):
            checks.append(Calibration(on=self.calibrated_on, passed=True, recorded_at=None))
            checks.sort(key=lambda one: one.on)
        for at, check in enumerate(checks):
            after = next((one for one in checks[at + 1 :] if one.passed), None)
            if not check.passed:
                since = next((one.on for one in reversed(checks[:at]) if one.passed), date.min)
                until = (after.moment or _start_of(max(after.on, check.on + timedelta(1)))) if after else None
                yield Doubt(_start_of(since), until, f"Gauge {self} failed its calibration on {dated(check.on)}.")
            elif after and check.due_on and check.due_on < after.on:
                words = f"Gauge {self} was due for calibration on {dated(check.due_on)}."
                yield Doubt(_start_of(check.due_on + timedelta(1)), _start_of(after.on), words)


class Calibration(models.Model):
    gauge = models.ForeignKey(Gauge, models.CASCADE, related_name="calibrations")
    on = models.DateField()
    passed = models.BooleanField()
    #: When the next was then due.
    due_on = models.DateField(null=True)
    recorded_at = models.DateTimeField(null=True)
    certificate = models.CharField(max_length=100, blank=True)
    note = models.CharField(max_length=500, blank=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-on", "-id"]

    def __str__(self) -> str:
        return f"Calibration of {self.gauge}"

    @property
    def moment(self) -> datetime | None:
        """Its time is known only if it was recorded on its day."""
        return self.recorded_at if self.recorded_at and timezone.localdate(self.recorded_at) == self.on else None


class GaugeStudy(models.Model):
    """Several operators measure the same parts several times."""

    code = models.CharField("study", max_length=64, unique=True)
    characteristic = models.ForeignKey("Characteristic", models.PROTECT, null=True, related_name="gauge_studies")
    gauge = models.ForeignKey(Gauge, models.PROTECT, null=True, related_name="studies")
    #: In place of the width of the characteristic's specification.
    tolerance = models.FloatField(null=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "gauge studies"
        constraints = [unique_code("gauge_study_code")]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("quality:gauge_study", args=[self.pk])

    @property
    def due(self) -> "GaugeReading | None":
        return next((reading for reading in self.readings.all() if reading.value is None), None)


class GaugeReading(models.Model):
    """They are to be taken in order of id. One that has yet to be has no value."""

    study = models.ForeignKey(GaugeStudy, models.CASCADE, related_name="readings")
    part = models.CharField(max_length=64)
    operator = models.CharField(max_length=64)
    trial = models.PositiveSmallIntegerField()
    value = models.FloatField(null=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["study", "part", "operator", "trial"], name="gauge_reading_once")
        ]

    def __str__(self) -> str:
        return f"part {self.part} by {self.operator}, trial {self.trial}"
