from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils import timezone

from common.models import User
from common.models.fields import amount, check
from inventory.models import Hold, Item, ItemLocation, Vendor
from quality.methods.sampling import Plan


class InspectionPlan(models.Model):
    """How an item's deliveries are sampled. That they wait in quarantine is the item's `inspection_days`."""

    item = models.OneToOneField(Item, models.CASCADE, related_name="inspection_plan")
    sample_size = models.PositiveIntegerField()
    accept_number = models.PositiveIntegerField()
    #: What the plan was designed from, as fractions. A plan that was typed has none.
    acceptable = models.FloatField(null=True)
    rejectable = models.FloatField(null=True)
    producer_risk = models.FloatField(default=0.05)
    consumer_risk = models.FloatField(default=0.10)
    #: After `skip_after` accepted lots in a row, `skip` lots go by between two that are inspected.
    skip_after = models.PositiveSmallIntegerField(default=10)
    skip = models.PositiveSmallIntegerField(default=0)
    instructions = models.CharField(max_length=1000, blank=True)
    imported = models.BooleanField(default=False, editable=False)
    version = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["item__sku"]
        constraints = [
            check(
                "inspection_plan_accepts", "A plan must be able to reject.", accept_number__lt=models.F("sample_size")
            )
        ]

    def __str__(self) -> str:
        return f"Sampling plan for {self.item}"

    def get_absolute_url(self) -> str:
        return reverse("quality:plan", args=[self.pk])

    @property
    def days(self) -> int | None:
        return self.item.inspection_days

    @property
    def plan(self) -> Plan:
        return Plan(self.sample_size, self.accept_number)


class Inspection(models.Model):
    """The decision on one lot of one delivery."""

    class Severity(models.TextChoices):
        NORMAL = "normal"
        TIGHTENED = "tightened"
        SKIPPING = "skipping", "Skip-lot"

    hold = models.ForeignKey(Hold, models.PROTECT, related_name="inspections")
    item_location = models.ForeignKey(ItemLocation, models.PROTECT, related_name="+")
    vendor = models.ForeignKey(Vendor, models.PROTECT, related_name="inspections")
    quantity = amount()
    severity = models.CharField(max_length=10, choices=Severity)
    sample_size = models.PositiveIntegerField()
    #: Empty where the item had no plan.
    accept_number = models.PositiveIntegerField(null=True)
    defectives = models.PositiveIntegerField()
    accepted = models.BooleanField()
    #: Of goods that were reworked here, which says nothing of the vendor.
    repeat = models.BooleanField(default=False)
    note = models.CharField(max_length=1000, blank=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]
        constraints = [
            check("inspection_sample", "No more can fail than were inspected.", defectives__lte=models.F("sample_size"))
        ]

    def __str__(self) -> str:
        return f"Inspection {self.pk}"


class Nonconformance(models.Model):
    """A rejected lot, or the defectives found in an accepted one. `hold` has what is still to be disposed of."""

    inspection = models.OneToOneField(Inspection, models.PROTECT, related_name="nonconformance")
    hold = models.ForeignKey(Hold, models.PROTECT, related_name="nonconformances")
    quantity = amount()
    cause = models.CharField("root cause", max_length=1000, blank=True)
    action = models.CharField("corrective action", max_length=1000, blank=True)
    owner = models.CharField("who acts", max_length=100, blank=True)
    due_on = models.DateField("by when", null=True, blank=True)
    closed_at = models.DateTimeField(null=True)
    closed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    version = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["-id"]
        constraints = [
            check(
                "nonconformance_explained",
                "Closing takes a root cause and a corrective action.",
                models.Q(closed_at=None) | (~models.Q(cause="") & ~models.Q(action="")),
            )
        ]

    def __str__(self) -> str:
        return f"NC-{self.pk:05}"

    def get_absolute_url(self) -> str:
        return reverse("quality:nonconformance", args=[self.pk])

    @property
    def undecided(self) -> Decimal:
        is_rejected = self.hold.status == Hold.Status.HELD and self.hold.ready_on is None
        # Reworked goods that fail again have the same hold, and a nonconformance of their own.
        decided = sum(one.quantity for one in self.dispositions.all())
        return min(self.hold.quantity, self.quantity - decided) if is_rejected else Decimal(0)

    @property
    def status(self) -> str:
        return "closed" if self.closed_at else "to_dispose" if self.undecided else "to_correct"


class Disposition(models.Model):
    class Kind(models.TextChoices):
        RETURN = "return", "Return to the vendor"
        REWORK = "rework", "Rework"
        USE_AS_IS = "use_as_is", "Use as is"
        SCRAP = "scrap", "Scrap"

    nonconformance = models.ForeignKey(Nonconformance, models.CASCADE, related_name="dispositions")
    kind = models.CharField(max_length=10, choices=Kind)
    quantity = amount()
    #: When the replacement is to come, or the rework to be done.
    expected_on = models.DateField(null=True)
    note = models.CharField(max_length=500, blank=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.get_kind_display()
