from datetime import date
from decimal import Decimal

from django.db import models
from django.urls import reverse

from common.models import Numbered, User
from common.models.fields import amount, check, currency_field, optional_amount
from inventory.models.items import Vendor
from inventory.models.places import Location
from inventory.models.planning import ItemLocation


class Order(Numbered):
    """A purchase from a vendor, or a transfer from another location."""

    class Kind(models.TextChoices):
        PURCHASE = "purchase"
        TRANSFER = "transfer"

    number = models.CharField(max_length=64, unique=True)
    #: The running count behind the numbers that Fillrate gives.
    sequence = models.PositiveIntegerField(null=True, db_index=True)
    kind = models.CharField(max_length=10, choices=Kind)
    vendor = models.ForeignKey(Vendor, models.PROTECT, null=True, related_name="orders")
    source = models.ForeignKey(Location, models.PROTECT, null=True, related_name="orders_out")
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    imported = models.BooleanField(default=False)
    #: Raised in Fillrate, and since then listed by a file under this same number.
    listed = models.BooleanField(default=False, db_default=False)
    #: Raised in Fillrate, and since then handed to the ERP.
    handed_over = models.BooleanField(default=False, db_default=False)
    #: The ERP's order that took its place before anything was received. It holds while no line here is open.
    replaced_by = models.ForeignKey("self", models.SET_NULL, null=True, related_name="replaces")
    #: The vendor's terms on the day of ordering. The discount is a fraction of the whole order.
    incoterm = models.CharField(max_length=110, blank=True)
    discount = amount(default=0)
    freight_cost = amount(default=0)
    #: Empty for the company's. Amounts are kept in the company's currency, at this much for a unit of the order's.
    currency = currency_field()
    rate = models.DecimalField(max_digits=24, decimal_places=10, default=1, db_default=1)
    #: When it first went to the vendor, and the number of its latest revision.
    sent_at = models.DateTimeField(null=True)
    revision = models.PositiveIntegerField(default=0, db_default=0)

    class Meta:
        ordering = ["-id"]
        constraints = [
            check(
                "order_supplier",
                "A purchase has a vendor, and a transfer a sending location.",
                models.Q(kind="purchase", vendor__isnull=False, source=None)
                | models.Q(kind="transfer", source__isnull=False, vendor=None),
            )
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("inventory:order", args=[self.pk])

    @classmethod
    def highest_stored(cls) -> int:
        return cls.objects.aggregate(last=models.Max("sequence"))["last"] or 0

    @property
    def has_left(self) -> bool:
        """Another system knows it."""
        return self.imported or self.listed or self.handed_over

    @property
    def supplier(self) -> Vendor | Location | None:
        return self.vendor or self.source

    @property
    def status(self) -> str:
        """Open while any line is; then the furthest that any line came."""
        found = {line.status for line in self.lines.all()}
        return next((status for status in OrderLine.Status.values if status in found), OrderLine.Status.CLOSED)

    @property
    def title(self) -> str:
        return self.number + f", revision {self.revision}" * bool(self.revision)

    @property
    def is_sent(self) -> bool:
        return bool(self.sent_at) or self.has_left

    @property
    def stage(self) -> str:
        """Draft, sent, open, in transit, confirmed, partly received, closed, cancelled or replaced."""
        lines = list(self.lines.all())
        if not (waiting := [line for line in lines if line.status == OrderLine.Status.OPEN]):
            ended = "replaced" if self.replaced_by_id else "closed"
            return "cancelled" if self.status == OrderLine.Status.CANCELLED else ended
        if any(line.received_quantity for line in lines):
            return "partly received"
        if self.kind == self.Kind.TRANSFER:
            return "in transit" if any(line.shipped_quantity for line in waiting) else "open"
        if all(line.expected_on for line in waiting):
            return "confirmed"
        # Only the ERP knows whether an order of its own has gone to the vendor.
        return "sent" if self.sent_at else "open" if self.has_left else "draft"


class OrderLine(models.Model):
    class Status(models.TextChoices):
        OPEN = "open"
        RECEIVED = "received"
        CLOSED = "closed"
        CANCELLED = "cancelled"

    order = models.ForeignKey(Order, models.CASCADE, related_name="lines")
    line = models.CharField(max_length=64)
    item_location = models.ForeignKey(ItemLocation, models.PROTECT, related_name="order_lines")
    quantity = amount()
    unit_cost = optional_amount()
    #: The same in the order's currency, if that is a foreign one.
    vendor_price = optional_amount()
    pack_size = optional_amount()
    ordered_on = models.DateField(null=True)
    due_on = models.DateField()
    #: The latest word from the vendor or carrier. `due_on` stays, because lateness is measured against it.
    expected_on = models.DateField(null=True)
    #: The supplier cannot bring it forward, so plans cover what is needed before then in another way.
    date_fixed = models.BooleanField(default=False, db_default=False)
    #: On a line from an ERP, Fillrate's number for the order.
    reference = models.CharField(max_length=200, default="", db_default="")
    #: Transfers only: what has left the sender.
    shipped_quantity = amount(default=0)
    received_quantity = amount(default=0)
    received_on = models.DateField(null=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN, db_index=True)
    version = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["order", "line"], name="order_line_once"),
            check(
                "order_line_quantities",
                "Quantities cannot be negative.",
                quantity__gte=0,
                received_quantity__gte=0,
                shipped_quantity__gte=0,
            ),
        ]

    def __str__(self) -> str:
        return f"{self.order} line {self.line}"

    @property
    def open_quantity(self) -> Decimal:
        is_open = self.status == self.Status.OPEN
        return max(self.quantity - self.received_quantity, Decimal(0)) if is_open else Decimal(0)

    @property
    def withdrawn(self) -> bool:
        """Cancelled, or closed short: what has not come is no longer wanted."""
        return self.status in (self.Status.CANCELLED, self.Status.CLOSED)

    @property
    def still_with_us(self) -> str:
        """Why its supplier is not to blame for a delay; else empty."""
        if self.order.kind == Order.Kind.TRANSFER:
            return "Not shipped" * (not self.shipped_quantity)
        return "Not sent" * (not (self.order.is_sent or self.expected_on or self.received_quantity))

    @property
    def arrives_on(self) -> date:
        return self.expected_on or self.due_on

    @property
    def value(self) -> Decimal:
        return self.quantity * (self.unit_cost or 0)

    @property
    def price(self) -> Decimal | None:
        """In the order's currency."""
        return self.unit_cost if self.vendor_price is None else self.vendor_price

    @property
    def vendor_value(self) -> Decimal:
        return self.quantity * (self.price or 0)

    @property
    def packs(self) -> Decimal | None:
        return self.quantity / self.pack_size if self.pack_size and self.pack_size != 1 else None

    @property
    def entry_unit(self) -> Decimal | None:
        """The pack size, where the line is counted in whole packs at the dock."""
        counts = self.quantity, self.shipped_quantity, self.received_quantity
        return self.pack_size if self.packs and not any(n % (self.pack_size or 1) for n in counts) else None

    @property
    def next_entry(self) -> Decimal:
        """What is likely to move next, in `entry_unit`s: what is in transit, or else all that is open."""
        in_transit = self.shipped_quantity - self.received_quantity
        return (in_transit if in_transit > 0 else self.open_quantity) / (self.entry_unit or 1)
