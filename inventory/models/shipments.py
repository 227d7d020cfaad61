from django.db import models
from django.urls import reverse
from simple_history.models import HistoricalRecords

from common.models import Numbered, User
from common.models.fields import amount, check, optional_amount
from inventory.models.base import MasterData, unique_code
from inventory.models.demand import CustomerOrderLine
from inventory.models.items import Incoterm
from inventory.models.orders import OrderLine
from inventory.models.places import Location


class Mode(models.TextChoices):
    ROAD = "road"
    RAIL = "rail"
    SEA = "sea"
    AIR = "air"
    PARCEL = "parcel"


class Carrier(MasterData):
    code = models.CharField(max_length=64, unique=True)
    name = models.CharField(max_length=200, blank=True)
    history = HistoricalRecords()

    class Meta:
        ordering = ["code"]
        constraints = [unique_code("carrier_code")]

    def __str__(self) -> str:
        return self.name or self.code


class Shipment(Numbered):
    """Order lines that travel together, from one place to one other."""

    class Status(models.TextChoices):
        PLANNED = "planned"
        IN_TRANSIT = "in_transit", "In transit"
        DELIVERED = "delivered"
        CANCELLED = "cancelled"

    LIVE = (Status.PLANNED, Status.IN_TRANSIT)

    status = models.CharField(max_length=10, choices=Status, default=Status.PLANNED, db_index=True)
    version = models.PositiveIntegerField(default=1)
    #: Our own ends of the journey, and the name of the vendor or customer at the other.
    origin = models.ForeignKey(Location, models.PROTECT, null=True, related_name="+")
    destination = models.ForeignKey(Location, models.PROTECT, null=True, related_name="+")
    party = models.CharField(max_length=200, blank=True)
    party_address = models.TextField("customer's address", blank=True, max_length=1000)
    carrier = models.ForeignKey(Carrier, models.PROTECT, related_name="shipments")
    mode = models.CharField(max_length=6, choices=Mode, default=Mode.ROAD)
    incoterm = models.CharField(max_length=3, choices=Incoterm, blank=True)
    weight = amount(default=0)
    freight_cost = optional_amount("quoted freight")
    billed_cost = optional_amount("billed freight")
    tracking_number = models.CharField(max_length=100, blank=True)
    #: Punctuality is measured against the first promise; plans use the latest word.
    promised_on = models.DateField("promised arrival")
    expected_on = models.DateField()
    delivered_on = models.DateField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            check(
                "shipment_amounts",
                "Weight and freight cannot be negative.",
                weight__gte=0,
                freight_cost__gte=0,
                billed_cost__gte=0,
            )
        ]

    def __str__(self) -> str:
        return f"SH-{self.pk:05}"

    def get_absolute_url(self) -> str:
        return reverse("inventory:shipment", args=[self.pk])

    @property
    def sender(self) -> str:
        return str(self.origin or self.party)

    @property
    def receiver(self) -> str:
        return str(self.destination or self.party or "Customer")


class ShipmentLine(models.Model):
    shipment = models.ForeignKey(Shipment, models.CASCADE, related_name="lines")
    order_line = models.ForeignKey(OrderLine, models.PROTECT, null=True, related_name="shipment_lines")
    customer_line = models.ForeignKey(CustomerOrderLine, models.PROTECT, null=True, related_name="shipment_lines")
    quantity = amount()
    delivered_quantity = optional_amount()

    class Meta:
        ordering = ["id"]
        constraints = [
            check("shipment_line_quantity", "The quantity must be above zero.", quantity__gt=0),
            check(
                "shipment_line_order",
                "A line belongs to one order.",
                models.Q(order_line=None, customer_line__isnull=False)
                | models.Q(order_line__isnull=False, customer_line=None),
            ),
        ]

    def __str__(self) -> str:
        return str(self.carried)

    @property
    def carried(self) -> OrderLine | CustomerOrderLine:
        line = self.order_line or self.customer_line
        assert line is not None
        return line


class ShipmentEvent(models.Model):
    shipment = models.ForeignKey(Shipment, models.CASCADE, related_name="events")
    on = models.DateField()
    text = models.CharField(max_length=600)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-on", "-id"]

    def __str__(self) -> str:
        return self.text


class Claim(models.Model):
    class Kind(models.TextChoices):
        LOSS = "loss"
        DAMAGE = "damage"

    shipment = models.ForeignKey(Shipment, models.PROTECT, related_name="claims")
    kind = models.CharField(max_length=6, choices=Kind)
    claimed = amount("amount claimed")
    description = models.CharField(max_length=500)
    #: Empty while the claim is open; zero if it was denied.
    recovered = optional_amount()

    class Meta:
        ordering = ["id"]
        constraints = [check("claim_amounts", "A claim is for an amount above zero.", claimed__gt=0, recovered__gte=0)]

    def __str__(self) -> str:
        return f"Claim for {self.kind} on {self.shipment}"
