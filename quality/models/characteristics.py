from dataclasses import fields
from datetime import datetime, timedelta

from django.db import models
from django.urls import reverse
from django.utils import timezone

from common.models import User
from common.models.fields import check
from inventory.models import Item, WorkCenter
from inventory.models.base import MasterData, unique_code
from quality.methods.shewhart import VARIABLE, Process, Totals
from quality.methods.specifications import Specification
from quality.models.gauges import Gauge

#: Trial limits from fewer subgroups are drawn, but raise no alert.
FEWEST_TO_JUDGE = 10
ADVISED_SUBGROUPS = 20


class Characteristic(MasterData):
    """Something that is measured or counted, and how it is charted."""

    class Chart(models.TextChoices):
        XBAR_R = "xbar_r", "Mean and range"
        XBAR_S = "xbar_s", "Mean and s"
        MEDIAN_R = "median_r", "Median and range"
        INDIVIDUALS = "individuals", "Individuals and moving range"
        P = "p", "Fraction defective (p)"
        NP = "np", "Number defective (np)"
        C = "c", "Defects (c)"
        U = "u", "Defects per unit (u)"
        LANEY_P = "laney_p", "Fraction defective in large samples (Laney p′)"
        LANEY_U = "laney_u", "Defects per unit in large samples (Laney u′)"

    class Distribution(models.TextChoices):
        USUAL = "", "Normal, unless that flatters it"
        NORMAL = "normal", "Always normal"
        AUTO = "auto", "Whichever fits best"
        LOGNORMAL = "lognormal"
        WEIBULL = "weibull"
        GAMMA = "gamma"
        FOLDED_NORMAL = "folded_normal", "Folded normal"

    class Rules(models.TextChoices):
        WESTERN_ELECTRIC = "western_electric", "Western Electric"
        NELSON = "nelson", "Nelson"
        LIMITS = "limits", "Control limits only"

    class Drift(models.TextChoices):
        NONE = "none", "None"
        EWMA = "ewma", "EWMA"
        CUSUM = "cusum", "CUSUM"

    code = models.CharField(max_length=64, unique=True)
    name = models.CharField(max_length=200, blank=True)
    item = models.ForeignKey(Item, models.PROTECT, null=True, blank=True, related_name="characteristics")
    work_center = models.ForeignKey(
        WorkCenter, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="work centre"
    )
    unit = models.CharField(max_length=20, blank=True)
    chart = models.CharField(max_length=12, choices=Chart, default=Chart.XBAR_R)
    subgroup_size = models.PositiveIntegerField(
        null=True, blank=True, help_text="Readings in a subgroup, 2 to 25, or the units usually inspected."
    )
    interval_minutes = models.PositiveIntegerField(
        "sampling interval, minutes", null=True, blank=True, help_text="Empty means that it is never due."
    )
    lsl = models.FloatField("lower specification", null=True, blank=True)
    usl = models.FloatField("upper specification", null=True, blank=True)
    target = models.FloatField(null=True, blank=True)
    revision = models.CharField(max_length=20, blank=True, default="", help_text="Of the drawing or specification.")
    distribution = models.CharField(max_length=15, choices=Distribution, blank=True, default="")
    lower_bound = models.FloatField("natural lower bound", null=True, blank=True, help_text="Such as 0 for run-out.")
    upper_bound = models.FloatField("natural upper bound", null=True, blank=True, help_text="Such as 100 for purity.")
    gauge = models.ForeignKey(Gauge, models.PROTECT, null=True, blank=True, related_name="characteristics")
    rules = models.CharField("run rules", max_length=20, choices=Rules, default=Rules.WESTERN_ELECTRIC)
    drift_alarm = models.CharField(
        max_length=5, choices=Drift, default=Drift.NONE, help_text="The chart of small shifts that also opens alerts."
    )
    ewma_weight = models.FloatField("EWMA weight", default=0.2, help_text="Of the newest subgroup, 0.01 to 1.")
    ewma_width = models.FloatField("EWMA limit", default=3.0, help_text="In standard errors.")
    cusum_slack = models.FloatField("CUSUM slack, k", default=0.5, help_text="Half the shift to detect.")
    cusum_limit = models.FloatField("CUSUM limit, h", default=5.0, help_text="In standard errors.")
    version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        ordering = ["code"]
        constraints = [
            unique_code("characteristic_code"),
            check("characteristic_spec", "The lower specification must be below the upper.", lsl__lt=models.F("usl")),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("quality:characteristic", args=[self.pk])

    @property
    def variable(self) -> bool:
        return self.chart in VARIABLE

    @property
    def location_id(self) -> int | None:
        return self.work_center.location_id if self.work_center else None

    @property
    def limits(self) -> Specification:
        """Those that hold today."""
        return Specification(self.lsl, self.usl, self.target, self.revision, self.unit)

    @property
    def specification(self) -> str:
        return str(self.limits)

    def current_study(self) -> "Study":
        return self.studies.get(current=True)


class PastSpecification(models.Model):
    """Limits that have been replaced. They still judge what was measured before `valid_until`."""

    characteristic = models.ForeignKey(Characteristic, models.CASCADE, related_name="past_specifications")
    revision = models.CharField(max_length=20, blank=True)
    lsl = models.FloatField(null=True)
    usl = models.FloatField(null=True)
    target = models.FloatField(null=True)
    valid_until = models.DateTimeField()
    #: Why they were replaced, and by whom.
    reason = models.CharField(max_length=500, blank=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    imported = models.BooleanField(default=False)

    class Meta:
        ordering = ["characteristic_id", "valid_until"]
        constraints = [
            models.UniqueConstraint(fields=["characteristic", "valid_until"], name="past_specification_once"),
            check("past_specification_limits", "The lower limit must be below the upper.", lsl__lt=models.F("usl")),
        ]

    def __str__(self) -> str:
        return f"Revision {self.revision} of {self.characteristic}"

    @property
    def limits(self) -> Specification:
        return Specification(self.lsl, self.usl, self.target, self.revision, self.characteristic.unit)


class Rejudgement(models.Model):
    """Limits that were changed after they had judged readings, which documents for customers disclose."""

    characteristic = models.ForeignKey(Characteristic, models.CASCADE, related_name="rejudgements")
    old_lsl, old_usl = models.FloatField(null=True), models.FloatField(null=True)
    new_lsl, new_usl = models.FloatField(null=True), models.FloatField(null=True)
    #: It concerns the subgroups that were taken in this time, and stored up to that id.
    since, until = models.DateTimeField(), models.DateTimeField()
    last_subgroup = models.PositiveBigIntegerField()
    reason = models.CharField(max_length=600)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        unit = self.characteristic.unit
        old, new = (
            Specification(self.old_lsl, self.old_usl, unit=unit),
            Specification(self.new_lsl, self.new_usl, unit=unit),
        )
        return f"{old} → {str(new) or 'none'}"

    def concerns(self, subgroup_id: int, taken_at: datetime) -> bool:
        return subgroup_id <= self.last_subgroup and self.since <= taken_at <= self.until


class Standing(models.Model):
    """The headline of a characteristic's capability report, kept for lists. It is worked out again when it is stale."""

    characteristic = models.OneToOneField(Characteristic, models.CASCADE, primary_key=True, related_name="standing")
    #: The versions of all that it was worked out from.
    stamp = models.CharField(max_length=100)
    state = models.CharField(max_length=20, blank=True)
    cpk, ppk = models.FloatField(null=True), models.FloatField(null=True)
    observed_ppm = models.FloatField(null=True)

    def __str__(self) -> str:
        return f"Standing of {self.characteristic}"


class Study(models.Model):
    """One version of a characteristic's limits. Each subgroup belongs to the version that judges it."""

    characteristic = models.ForeignKey(Characteristic, models.CASCADE, related_name="studies")
    number = models.PositiveIntegerField(default=1)
    current = models.BooleanField(default=True)
    reason = models.CharField(max_length=500, blank=True)
    started_at = models.DateTimeField(default=timezone.now)
    frozen_at = models.DateTimeField(null=True)
    frozen_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    frozen_by_import = models.BooleanField(default=False)
    center = models.FloatField(null=True)
    sigma = models.FloatField(null=True)
    #: Grows with every change to the data, so that a manager freezes only the limits that were on the screen.
    version = models.PositiveIntegerField(default=1)
    subgroup_count = models.PositiveIntegerField(default=0)
    last_taken_at = models.DateTimeField(null=True)
    # The `Totals` of the study subgroups that are not excluded.
    used = models.PositiveIntegerField(default=0)
    weight = models.FloatField(default=0)
    value_sum = models.FloatField(default=0)
    mean_sum = models.FloatField(default=0)
    spread_count = models.PositiveIntegerField(default=0)
    sigma_sum = models.FloatField(default=0)

    class Meta:
        ordering = ["characteristic_id", "-number"]
        verbose_name_plural = "studies"
        constraints = [
            models.UniqueConstraint(fields=["characteristic", "number"], name="study_number"),
            models.UniqueConstraint(fields=["characteristic"], condition=models.Q(current=True), name="study_current"),
        ]

    def __str__(self) -> str:
        return f"Limits version {self.number}"

    @property
    def totals(self) -> Totals:
        return Totals(**{field.name: getattr(self, field.name) for field in fields(Totals)})

    @property
    def process(self) -> Process | None:
        return None if self.center is None or self.sigma is None else Process(self.center, self.sigma)

    @property
    def can_judge(self) -> bool:
        return self.process is not None and (self.frozen_at is not None or self.used >= FEWEST_TO_JUDGE)

    @property
    def stage(self) -> str:
        return "Monitoring" if self.frozen_at else "Study"

    @property
    def due_at(self) -> datetime | None:
        minutes = self.characteristic.interval_minutes
        if not minutes:
            return None
        return self.last_taken_at + timedelta(minutes=minutes) if self.last_taken_at else self.started_at
