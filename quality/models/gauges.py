from datetime import date

from django.db import models
from django.urls import reverse
from django.utils import timezone

from common.methods.wording import dated
from common.models import User
from inventory.models.base import MasterData, unique_code


class Gauge(MasterData):
    code = models.CharField(max_length=64, unique=True)
    name = models.CharField(max_length=200, blank=True)
    resolution = models.FloatField(null=True, blank=True, help_text="The smallest step that it shows.")
    interval_days = models.PositiveSmallIntegerField("calibrate every, days", null=True, blank=True)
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


class Calibration(models.Model):
    gauge = models.ForeignKey(Gauge, models.CASCADE, related_name="calibrations")
    on = models.DateField()
    passed = models.BooleanField()
    certificate = models.CharField(max_length=100, blank=True)
    note = models.CharField(max_length=500, blank=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-on", "-id"]

    def __str__(self) -> str:
        return f"Calibration of {self.gauge}"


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
