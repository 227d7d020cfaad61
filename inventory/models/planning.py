"""The item-location, which is the unit of planning, and the settings that steer it."""

from django.core.exceptions import ValidationError
from django.db import models
from simple_history.models import HistoricalRecords

from common.models.addresses import address
from common.models.fields import check, optional_amount
from inventory.methods.sourcing import OWN_SOURCES
from inventory.models.base import MasterData
from inventory.models.choices import (
    Control,
    Distribution,
    ForecastMethod,
    Lateness,
    LotRule,
    Planning,
    QuantityMethod,
    ServiceMethod,
    Shortage,
    Sourcing,
)
from inventory.models.items import Item, Vendor
from inventory.models.places import Location
from inventory.models.service_groups import ServiceGroup
from inventory.models.sourcing import stored_network, transfer_loops


class PlanningSettings(models.Model):
    """Settings that an item-location, a category, an ABC class or the company can hold. Empty inherits."""

    forecast_method = models.CharField(max_length=30, choices=ForecastMethod, blank=True)
    service_method = models.CharField(max_length=30, choices=ServiceMethod, blank=True)
    service_target = optional_amount(help_text="A fraction: 0.95 is 95%.")
    review_days = models.PositiveIntegerField(null=True, blank=True, help_text="Days between chances to order.")
    order_cost = optional_amount(help_text="The cost of placing one order. 0 means: order what was used.")
    holding_rate = optional_amount(help_text="The yearly cost of holding stock, as a fraction of its value.")
    service_parameter = optional_amount(
        help_text="Months of supply, the Lagrange multiplier, or the cost of a unit short."
    )
    distribution = models.CharField(max_length=30, choices=Distribution, blank=True)
    lateness = models.CharField("vendor lateness", max_length=30, choices=Lateness, blank=True)
    control = models.CharField(max_length=30, choices=Control, blank=True)
    quantity_method = models.CharField(max_length=30, choices=QuantityMethod, blank=True)
    quantity_parameter = optional_amount(help_text="Months in a buy, output a month, or the fixed quantity.")
    lot_factor = optional_amount(help_text="Scales the order quantity, to keep within an investment limit.")
    bin_maximum = optional_amount(help_text="No order takes the position above this.")
    job_quantity = optional_amount(help_text="Orders bring the position to whole sets of this many.")
    lot_rule = models.CharField(max_length=30, choices=LotRule, blank=True)
    lot_size = optional_amount()
    shortage = models.CharField("when out of stock", max_length=30, choices=Shortage, blank=True)

    class Meta:
        abstract = True
        constraints = [
            check("%(class)s_target", "The target is a fraction from 0 to 1.", service_target__range=(0, 1)),
            check(
                "%(class)s_costs",
                "Costs, rates and sizes cannot be negative.",
                order_cost__gte=0,
                holding_rate__gte=0,
                lot_size__gte=0,
                service_parameter__gte=0,
                quantity_parameter__gte=0,
                lot_factor__gte=0,
                bin_maximum__gte=0,
                job_quantity__gte=0,
            ),
        ]


class SettingsGroup(PlanningSettings):
    class Scope(models.TextChoices):
        COMPANY = "company"
        CLASS = "class", "ABC class"
        CATEGORY = "category"

    scope = models.CharField(max_length=10, choices=Scope)
    key = models.CharField("category or class", max_length=100, blank=True, help_text="Empty for the company.")
    history = HistoricalRecords()

    class Meta:
        ordering = ["scope", "key"]
        verbose_name = verbose_name_plural = "default settings"
        constraints = [
            *PlanningSettings.Meta.constraints,
            models.UniqueConstraint(fields=["scope", "key"], name="settings_group_once"),
            check(
                "settings_group_key",
                "Name the category or class; leave it empty for the company.",
                models.Q(scope="company", key="") | (~models.Q(scope="company") & ~models.Q(key="")),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_scope_display()} {self.key}".strip()


class ItemLocation(PlanningSettings, MasterData):
    item = models.ForeignKey(Item, models.PROTECT, related_name="item_locations")
    location = models.ForeignKey(Location, models.PROTECT, related_name="item_locations")
    planning = models.CharField(max_length=12, choices=Planning, blank=True, help_text="Empty lets the plan decide.")
    #: How the last plan planned it: `planning`, or else what its source and the bills imply.
    mode = models.CharField(max_length=12, choices=Planning, default=Planning.ORDER_POINT, editable=False)
    abc_class = models.CharField("ABC class", max_length=1, blank=True, editable=False)
    consigned_by = models.ForeignKey(
        Vendor,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="consignments",
        help_text="This vendor owns the stock until it is used. It is planned as usual, but is not in stock value.",
    )
    safety_stock = optional_amount(help_text="Overrides the calculation.")
    order_point = optional_amount(help_text="Overrides the calculation.")
    order_level = optional_amount(help_text="Overrides the calculation.")
    insurance = models.BooleanField(
        "insurance spare", default=False, db_default=False, help_text="Keep at least one, even if it has never sold."
    )
    service_group = models.ForeignKey(
        ServiceGroup,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="item_locations",
        help_text="It meets that group's target with the others, unless it has a target of its own.",
    )
    source = models.CharField(
        max_length=8,
        choices=Sourcing,
        blank=True,
        default="",
        db_default="",
        help_text="Empty is a transfer if a location supplies it, and else the item's own source.",
    )
    supplied_by = models.ForeignKey(
        Location,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="Where its transfers come from. Empty takes the location's supplier.",
    )
    transfer_days = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="Calendar days that its transfers take. Empty takes the location's."
    )
    make_to_order = models.BooleanField(
        default=False, db_default=False, help_text="Plan it for booked orders only, never for its forecast."
    )
    forecast_parts = models.BooleanField(
        "forecast buys parts",
        default=False,
        db_default=False,
        help_text="Though it is made to order, its forecast buys the parts that take longer than it does.",
    )
    subcontracted = models.BooleanField(
        null=True,
        blank=True,
        help_text="Its vendor is sent the parts on its bill. Unknown means yes, unless the company makes it too.",
    )
    history = HistoricalRecords(excluded_fields=["mode", "abc_class"])

    class Meta:
        verbose_name = "item-location"
        constraints = [
            *PlanningSettings.Meta.constraints,
            models.UniqueConstraint(fields=["item", "location"], name="item_location_once"),
            check("item_location_safety", "Safety stock cannot be negative.", safety_stock__gte=0),
            check(
                "item_location_level",
                "The order level is below the order point.",
                order_level__gte=models.F("order_point"),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.item} at {self.location}"

    def get_absolute_url(self) -> str:
        return address("item", self.pk)

    def clean(self) -> None:
        if not (self.item_id and self.location_id):
            return
        if self.source == Sourcing.TRANSFER and not (self.supplied_by_id or self.location.supplied_by_id):
            raise ValidationError(
                {"supplied_by": f"Name the location that sends it, since none supplies {self.location}."}
            )
        for _, loop in transfer_loops(stored_network(where=self)):
            raise ValidationError({"supplied_by": f"With this, {loop}."})

    @property
    def supplier(self) -> Location | None:
        """The location from which it is transferred."""
        named = None if self.source in OWN_SOURCES else self.supplied_by or self.location.supplied_by
        return named if named and named.active else None

    @property
    def sourcing(self) -> str:
        """Whether it is bought, made or transferred here."""
        if self.supplier:
            return Sourcing.TRANSFER
        return self.source if self.source in OWN_SOURCES else self.item.source


def result_of(*, related_name: str) -> "models.OneToOneField[ItemLocation, ItemLocation]":
    """The key of a table that every plan rewrites. A constraint would be checked row by row while people wait."""
    return models.OneToOneField(
        ItemLocation, models.CASCADE, primary_key=True, related_name=related_name, db_constraint=False
    )
