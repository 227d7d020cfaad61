from django.db import models
from django.urls import reverse
from django.utils import timezone

from common.models import User
from common.models.fields import check
from quality.models.characteristics import Characteristic, Study
from quality.models.gauges import Gauge

#: What a subgroup says of where it came from. Charts can be split by each.
TAGS = {"work_order": "Work order", "lot": "Lot", "machine": "Machine", "operator": "Operator"}
#: How the cause of an exclusion begins when a file's reading was doubted.
DOUBTED = "Doubted on import"


class Subgroup(models.Model):
    """Readings taken together. On an attribute chart the one reading is the count."""

    class Phase(models.TextChoices):
        STUDY = "study"
        MONITOR = "monitor"

    characteristic = models.ForeignKey(Characteristic, models.PROTECT, related_name="subgroups", db_index=False)
    study = models.ForeignKey(Study, models.PROTECT, related_name="subgroups", db_index=False)
    label = models.CharField(max_length=64)
    phase = models.CharField(max_length=7, choices=Phase)
    taken_at = models.DateTimeField()
    lot = models.CharField(max_length=64, blank=True)
    work_order = models.CharField(max_length=64, blank=True, default="", db_default="")
    machine = models.CharField(max_length=64, blank=True, default="", db_default="")
    operator = models.CharField(max_length=64, blank=True, default="", db_default="")
    gauge = models.ForeignKey(Gauge, models.PROTECT, null=True, related_name="subgroups", db_index=False)
    #: What was known to be wrong with the gauge when it was used. See `doubt`.
    gauge_fault = models.CharField(max_length=200, blank=True, default="", db_default="")
    readings = models.JSONField()
    # The `Summary` of the readings, so that a chart need not read them.
    size = models.FloatField()
    value = models.FloatField()
    spread = models.FloatField(null=True)
    mean = models.FloatField()
    excluded = models.CharField(max_length=500, blank=True, help_text="The cause for which it is left out.")
    excluded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    #: Who a file says excluded it, or else which file it was.
    excluded_name = models.CharField(max_length=200, blank=True, default="", db_default="")
    excluded_at = models.DateTimeField(null=True)
    #: Chosen by the sender, so that a second tap or a retry finds the first.
    key = models.CharField(max_length=100, blank=True)
    entered_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    imported = models.BooleanField(default=False)
    version = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["taken_at", "id"]
        indexes = [
            models.Index(fields=["study", "taken_at", "id"]),
            models.Index(fields=["characteristic", "key"]),
        ]
        constraints = [
            models.UniqueConstraint(fields=["characteristic", "label"], name="subgroup_label"),
            models.UniqueConstraint(fields=["key", "characteristic"], condition=~models.Q(key=""), name="subgroup_key"),
            check("subgroup_size", "A subgroup's size must be above zero.", size__gt=0),
        ]

    def __str__(self) -> str:
        return f"Subgroup {self.label}"

    def get_absolute_url(self) -> str:
        return reverse("quality:subgroup", args=[self.pk])

    @property
    def doubt(self) -> str:
        """Why its gauge cannot be trusted, by all that is known today. Prefetch `gauge__calibrations`."""
        later = (one.words for one in self.gauge.doubts() if one.covers(self.taken_at)) if self.gauge else iter(())
        return next(later, self.gauge_fault)


class Correction(models.Model):
    subgroup = models.ForeignKey(Subgroup, models.CASCADE, related_name="corrections")
    old_readings = models.JSONField()
    new_readings = models.JSONField()
    old_size = models.FloatField()
    new_size = models.FloatField()
    reason = models.CharField(max_length=500)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Correction of {self.subgroup}"
