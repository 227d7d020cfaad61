"""What is planned for a line: who does what, and what is built in which order."""

from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone

from assembly.models.lines import Line
from common.models import Run, User
from common.models.fields import check, optional_amount


class Balance(models.Model):
    """Elements shared among stations, for a given cycle time or for a given number of operators."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="balances")
    cycle_time = optional_amount()
    operators = models.PositiveSmallIntegerField(null=True)
    #: Lists of element codes, in line order.
    stations = models.JSONField(default=list)
    #: The fewest stations, or the shortest cycle, that is not ruled out. An exact fraction, such as 41/5.
    bound = models.TextField(default="0")
    #: What the bound was proved for: a digest of the times and their order, and the pinned stations by element.
    fingerprint = models.CharField(max_length=64)
    pins = models.JSONField(default=dict)
    by_hand = models.BooleanField(default=False)
    in_use = models.BooleanField(default=False)
    run = models.ForeignKey(Run, models.SET_NULL, null=True, related_name="+")
    stop_asked = models.BooleanField(default=False)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    version = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["line"], condition=models.Q(in_use=True), name="one_balance_in_use"),
            check(
                "balance_goal",
                "Give a cycle time or a number of operators.",
                models.Q(cycle_time__isnull=True) ^ models.Q(operators__isnull=True),
            ),
        ]

    def __str__(self) -> str:
        return f"Balance {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("assembly:balance", args=[self.pk])

    @property
    def searching(self) -> bool:
        return self.run is not None and not self.run.finished


class DaySequence(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="sequences")
    day = models.DateField()
    #: In building order. Each has `job`, `model` and `options`, and `listed`: its place before it was sequenced.
    units = models.JSONField(default=list)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-day"]
        constraints = [models.UniqueConstraint(fields=["line", "day"], name="one_sequence_a_day")]

    def __str__(self) -> str:
        return f"{self.line} on {self.day}"

    def get_absolute_url(self) -> str:
        return reverse("assembly:sequence", args=[self.pk])


class Job(models.Model):
    """One unit that a customer has ordered. It waits on the order board until a day's sequence takes it."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="jobs")
    code = models.CharField("job", max_length=64)
    due_on = models.DateField(null=True, blank=True)
    model = models.CharField(max_length=64, blank=True)
    options = models.TextField(blank=True, help_text="With spaces between, such as seal=viton panel=basic.")
    sequence = models.ForeignKey(DaySequence, models.SET_NULL, null=True, editable=False, related_name="jobs")

    class Meta:
        ordering = [models.F("due_on").asc(nulls_last=True), "id"]
        constraints = [models.UniqueConstraint("line", Lower("code"), name="line_job_once")]

    def __str__(self) -> str:
        return self.code
