from datetime import time

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.urls import reverse
from django.utils import timezone

from common.models.fields import check
from common.models.users import User


class Run(models.Model):
    """The visible record of one job: who asked, how far it is, and how it ended."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        SUCCEEDED = "succeeded"
        FAILED = "failed"

    kind = models.CharField(max_length=40)
    title = models.CharField(max_length=200)
    params = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    requested_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)
    progress = models.FloatField(default=0)
    step = models.CharField(max_length=200, blank=True)
    outcome = models.TextField(blank=True)
    result = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    warnings = models.JSONField(default=list)
    #: For each warning, the id of the location that it tells of, or null where it concerns the whole company.
    warning_locations = models.JSONField(default=list)
    #: No one is watching a scheduled run, so it is tried again after a passing fault, and admins hear if that fails.
    retry = models.BooleanField(default=False)
    attempt = models.PositiveSmallIntegerField(default=1)
    not_before = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.title} (run {self.pk})"

    def get_absolute_url(self) -> str:
        return reverse("common:run", args=[self.pk])

    @property
    def finished(self) -> bool:
        return self.status in (self.Status.SUCCEEDED, self.Status.FAILED)

    @property
    def seconds(self) -> float | None:
        if self.started_at is None:
            return None
        return ((self.finished_at or timezone.now()) - self.started_at).total_seconds()


class RunPart(models.Model):
    """A piece of a run that another worker may take. It lives only while the run does."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="+")
    work = models.BinaryField()
    result = models.BinaryField(null=True)

    def __str__(self) -> str:
        return f"Part {self.pk}"


class Schedule(models.Model):
    """When a job runs by itself. A time that passed while Fillrate was off is caught up, once."""

    class Frequency(models.TextChoices):
        DAILY = "daily"
        WEEKLY = "weekly"
        MONTHLY = "monthly"

    name = models.CharField(max_length=100, unique=True)
    kind = models.CharField(max_length=40, editable=False)
    params = models.JSONField(default=dict, editable=False)
    enabled = models.BooleanField(default=True)
    frequency = models.CharField(max_length=10, choices=Frequency)
    day = models.PositiveSmallIntegerField(
        default=1, help_text="Monthly: the day of the month, 1 to 28. Weekly: 1 is Monday and 7 is Sunday."
    )
    at = models.TimeField("time of day", default=time(2))
    last_started_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        ordering = ["at", "name"]
        constraints = [
            check(
                "schedule_day",
                "The day must be 1 to 28 for a monthly job, and 1 to 7 for a weekly one.",
                models.Q(day__range=(1, 7)) | (models.Q(day__range=(1, 28)) & ~models.Q(frequency="weekly")),
            )
        ]

    def __str__(self) -> str:
        return self.name
