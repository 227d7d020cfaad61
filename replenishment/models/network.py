from django.db import models
from django.utils import timezone

from common.models import User
from common.models.fields import check
from inventory.models import Location
from replenishment.methods.network import LineRules


class Rules(models.Model):
    master = models.ForeignKey(
        Location,
        models.PROTECT,
        related_name="+",
        verbose_name="master location",
        help_text="Serves what other locations do not stock.",
    )
    lines_to_stock = models.PositiveSmallIntegerField(default=2, help_text="A year, to stock an item at all.")
    lines_to_distribute = models.PositiveSmallIntegerField(
        default=21, help_text="A year, to stock it beyond the master."
    )
    lines_at_location = models.PositiveSmallIntegerField(
        default=4, help_text="A year at a location, to stock it there."
    )

    class Meta:
        abstract = True

    @property
    def rules(self) -> LineRules:
        return LineRules(self.lines_to_stock, self.lines_to_distribute, self.lines_at_location)


class StockingRules(Rules):
    """The rules that plans follow. There is one row while they are switched on, and none otherwise."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)

    class Meta:
        verbose_name_plural = "stocking rules"
        constraints = [check("stocking_rules_single", "There is only one set of rules.", id=1)]

    def __str__(self) -> str:
        return "Stocking rules"


class NetworkScenario(Rules):
    """A candidate set of locations and rules, with what it would need."""

    name = models.CharField(max_length=100)
    sites = models.ManyToManyField(Location, related_name="+", verbose_name="locations that hold stock")
    service_level = models.FloatField(default=0.95, help_text="The chance of no stock-out in an order cycle.")
    created_at = models.DateTimeField(default=timezone.now)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    #: Empty until its run has finished.
    result = models.JSONField(default=dict)

    class Meta:
        ordering = ["id"]
        constraints = [
            check("scenario_level", "The service level is from 0.5 to 0.9999.", service_level__range=(0.5, 0.9999))
        ]

    def __str__(self) -> str:
        return self.name
