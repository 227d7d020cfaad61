from django.db import models
from django.urls import reverse
from django.utils import timezone

from common.models import User
from common.models.fields import check
from inventory.models import Hold
from quality.models.characteristics import Characteristic
from quality.models.subgroups import Subgroup


class Cause(models.TextChoices):
    TOOL = "tool", "Tool wear or damage"
    SETUP = "setup", "Set-up or adjustment"
    MACHINE = "machine", "Machine fault"
    MATERIAL = "material", "Material"
    METHOD = "method", "Method or training"
    MEASUREMENT = "measurement", "Gauge or entry error"
    ENVIRONMENT = "environment", "Environment"
    NONE_FOUND = "none_found", "No cause found"
    OTHER = "other", "Other"


class Alert(models.Model):
    """A subgroup that signalled or broke the specification. It is open until cause and action are recorded."""

    characteristic = models.ForeignKey(Characteristic, models.PROTECT, related_name="alerts")
    subgroup = models.ForeignKey(Subgroup, models.PROTECT, related_name="alerts")
    findings = models.JSONField(help_text="What was wrong when it opened, in words.")
    out_of_specification = models.BooleanField(default=False)
    opened_at = models.DateTimeField(default=timezone.now)
    emailed_at = models.DateTimeField(null=True)
    cause = models.CharField(max_length=20, choices=Cause, blank=True)
    cause_detail = models.CharField(max_length=500, blank=True)
    action = models.CharField(max_length=1000, blank=True)
    closed_at = models.DateTimeField(null=True)
    closed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    holds = models.ManyToManyField(Hold, related_name="alerts")
    version = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["subgroup"], condition=models.Q(closed_at=None), name="alert_open_once"),
            check(
                "alert_explained",
                "Closing an alert takes a cause and an action.",
                models.Q(closed_at=None) | (~models.Q(cause="") & ~models.Q(action="")),
            ),
        ]

    def __str__(self) -> str:
        return f"Alert {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("quality:alert", args=[self.pk])

    @property
    def status(self) -> str:
        return "closed" if self.closed_at else "open"
