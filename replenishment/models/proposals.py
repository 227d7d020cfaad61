from datetime import date, timedelta
from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils import timezone

from common.models import User
from common.models.fields import amount, check, currency_field, optional_amount
from inventory.models import ItemLocation, Location, OrderLine, Vendor
from inventory.models.base import MasterData
from replenishment.methods.warnings import Caution, Grounds, cautions


class Proposal(models.Model):
    """A suggested order line, waiting for a person's decision."""

    class Kind(models.TextChoices):
        BUY = "buy"
        TRANSFER = "transfer"
        MAKE = "make"

    class Status(models.TextChoices):
        OPEN = "open"
        ESCALATED = "escalated"
        APPROVED = "approved"
        REJECTED = "rejected"

    class Origin(models.TextChoices):
        """Runs renew the first three. The others are added by people and stay until they are decided."""

        ORDER_POINT = "order_point", "Order point"
        MRP = "mrp", "MRP"
        REBALANCE = "rebalance", "Excess elsewhere"
        MANUAL = "manual", "Added by hand"
        CALCULATION = "calculation", "One-off calculation"

    PENDING = (Status.OPEN, Status.ESCALATED)
    PLANNED = (Origin.ORDER_POINT, Origin.MRP, Origin.REBALANCE)

    kind = models.CharField(max_length=10, choices=Kind)
    origin = models.CharField(max_length=12, choices=Origin)
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    version = models.PositiveIntegerField(default=1)
    item_location = models.ForeignKey(ItemLocation, models.PROTECT, related_name="proposals")
    vendor = models.ForeignKey(Vendor, models.PROTECT, null=True, related_name="proposals")
    source = models.ForeignKey(Location, models.PROTECT, null=True, related_name="proposals_out")
    quantity = amount()
    suggested_quantity = amount()
    #: A person has changed the line, so runs leave it alone.
    edited = models.BooleanField(default=False)
    #: A person's version of a line that the last plan would no longer propose, as when the ERP has ordered it since.
    unneeded = models.BooleanField(default=False, db_default=False)
    unit_cost = optional_amount()
    #: For a price in a foreign currency. `unit_cost` and `value` are in the company's, and empty without a rate.
    currency = currency_field()
    vendor_price = optional_amount()
    pack_size = optional_amount()
    value = amount(default=0)
    lead_time_days = models.PositiveIntegerField(default=0)
    due_on = models.DateField()
    #: Too urgent to wait for its vendor's joint review, which it therefore does not postpone.
    between_reviews = models.BooleanField(default=False)
    runs_out_on = models.DateField(null=True)
    #: Rows of [label, figure, note], and where a row tells of other locations, their ids. See `Step`.
    working = models.JSONField(default=list)
    #: What the line is judged by: the fields of `replenishment.methods.warnings.Grounds`.
    grounds = models.JSONField(default=dict, db_default=models.Value({}, models.JSONField()))
    #: Those give cause for a warning.
    doubtful = models.BooleanField(default=False, db_default=False)
    created_at = models.DateTimeField(default=timezone.now)
    escalated_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    reason = models.CharField(max_length=500, blank=True)
    #: A rejected line is not proposed again before this day.
    away_until = models.DateField(null=True)
    order_line = models.OneToOneField(OrderLine, models.PROTECT, null=True, related_name="proposal")

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["status", "vendor", "source", "runs_out_on", "value"], name="proposal_worklist"),
            models.Index(fields=["decided_by", "decided_at"], name="proposal_decided"),
        ]
        constraints = [
            check("proposal_quantity", "The quantity must be above zero.", quantity__gt=0),
            check(
                "proposal_source",
                "A transfer, and only a transfer, has a sending location.",
                models.Q(kind="transfer", source__isnull=False) | (~models.Q(kind="transfer") & models.Q(source=None)),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.item_location}"

    def get_absolute_url(self) -> str:
        return reverse("replenishment:proposal", args=[self.pk])

    @property
    def pending(self) -> bool:
        return self.status in self.PENDING

    @property
    def pinned(self) -> bool:
        return self.edited or self.status == self.Status.ESCALATED or self.origin not in self.PLANNED

    @property
    def forgone(self) -> float:
        """What a person has taken off the line. A transfer may have been rationed too, and stands for all its need."""
        stands_for = self.judged_by.first_need * (self.kind == self.Kind.TRANSFER)
        return max(stands_for, float(self.suggested_quantity), float(self.quantity)) - float(self.quantity)

    @property
    def arrives_on(self) -> date:
        """If it is approved today, which may be later than the plan's date."""
        soonest = timezone.localdate() + timedelta(self.lead_time_days)
        return max(self.due_on, soonest) if self.pending else self.due_on

    @property
    def supplier(self) -> Vendor | Location | None:
        return self.vendor or self.source

    @property
    def flags(self) -> list[str]:
        """What the line lacks. A buy cannot be approved while it lacks anything."""
        no_vendor = self.kind == self.Kind.BUY and self.vendor_id is None
        unpriced = "no exchange rate" if self.vendor_price else "no price"
        return ["no vendor"] * no_vendor + [unpriced] * (not self.unit_cost)

    @property
    def price(self) -> Decimal | None:
        """In the vendor's currency."""
        return self.vendor_price if self.currency else self.unit_cost

    @property
    def judged_by(self) -> Grounds:
        return Grounds(**self.grounds)

    @property
    def cover_after(self) -> float | None:
        return self.judged_by.cover(float(self.quantity))

    @property
    def cautions(self) -> list[Caution]:
        """Those that follow from the line alone. `Warner` adds the rest."""
        if not self.grounds:
            return []
        price, cost = float(self.price or 0), float(self.unit_cost or 0)
        return cautions(self.judged_by, float(self.quantity), price, self.currency, cost)

    @property
    def retired(self) -> MasterData | None:
        """What it names that is no longer in use. No such line can be approved."""
        where = self.item_location
        return next((one for one in (where.item, where.location, where, self.supplier) if one and not one.active), None)

    @property
    def blocked(self) -> bool:
        return self.kind == self.Kind.BUY and bool(self.flags)

    @property
    def packs(self) -> Decimal | None:
        return self.quantity / self.pack_size if self.pack_size and self.pack_size != 1 else None
