from datetime import datetime, time

from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone

from common.models import Import, Run, Schedule
from integration.methods.plausibility import Arrival


class Connection(models.Model):
    """A way to an ERP."""

    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=40)
    #: What its kind of connector asks for. Never a secret.
    settings = models.JSONField(default=dict)
    #: Encrypted, or else `secret_variable` names the environment variable that holds it.
    secret = models.TextField(blank=True)
    secret_variable = models.CharField(max_length=100, blank=True)
    hands_back = models.BooleanField(default=True)
    #: Where people open the ERP.
    address = models.URLField(max_length=500, blank=True)
    stale_hours = models.PositiveSmallIntegerField(default=36)
    schedule = models.OneToOneField(Schedule, models.SET_NULL, null=True, related_name="+")
    #: `Connector.item_codes`, as of the last good feed.
    item_codes = models.JSONField(default=dict, editable=False)
    active = models.BooleanField(default=True)
    version = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(Lower("name"), name="connection_name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("integration:connection", args=[self.pk])

    @property
    def daily_at(self) -> time | None:
        return self.schedule.at if self.schedule else None


class Sync(models.Model):
    """One exchange: what came, what changed and what went out."""

    class Status(models.TextChoices):
        RUNNING = "running"
        SUCCEEDED = "succeeded"
        #: The feed was doubted, and an admin can accept it.
        STOPPED = "stopped"
        FAILED = "failed"

    connection = models.ForeignKey(Connection, models.PROTECT, related_name="syncs")
    run = models.ForeignKey(Run, models.SET_NULL, null=True, related_name="+")
    as_of = models.DateField()
    started_at = models.DateTimeField(default=timezone.now)
    status = models.CharField(max_length=10, choices=Status, default=Status.RUNNING)
    #: Why it stopped or failed.
    causes = models.JSONField(default=list)
    notes = models.JSONField(default=list)
    #: The fields of each `Arrival`.
    arrivals = models.JSONField(default=list)
    #: Set once the feed is stored.
    loaded = models.ForeignKey(Import, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Sync {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("integration:sync", args=[self.pk])

    @property
    def state(self) -> str:
        """Its status, allowing for a process that was killed."""
        killed = self.status == self.Status.RUNNING and (self.run is None or self.run.finished)
        return self.Status.FAILED if killed else self.status

    @property
    def feed(self) -> list[Arrival]:
        return [Arrival(**one | {"written_at": datetime.fromisoformat(one["written_at"])}) for one in self.arrivals]

    @feed.setter
    def feed(self, arrivals: list[Arrival]) -> None:
        self.arrivals = [vars(one) | {"written_at": one.written_at.isoformat()} for one in arrivals]
