from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.db.models.signals import m2m_changed
from django.dispatch import receiver
from simple_history.models import HistoricalRecords

from common.models import User
from common.models.fields import amount, check
from inventory.models.base import MasterData, unique_code
from inventory.models.items import Vendor
from inventory.models.sourcing import stored_network, transfer_loops

MOST_MACHINES = 200


class Location(MasterData):
    class Kind(models.TextChoices):
        PLANT = "plant"
        DC = "dc", "Distribution centre"
        BRANCH = "branch"

    code = models.CharField(max_length=64, unique=True)
    name = models.CharField(max_length=200, blank=True)
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.DC)
    supplied_by = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="supplies",
        help_text="Stock comes by transfer from there, not from vendors.",
    )
    transfer_days = models.PositiveIntegerField(
        null=True, blank=True, help_text="Calendar days that a transfer to here takes."
    )
    latitude = models.FloatField(null=True, blank=True)
    longitude = models.FloatField(null=True, blank=True)
    address = models.TextField(blank=True)
    working_days = models.CharField(
        max_length=7,
        default="12345",
        validators=[RegexValidator(r"^[1-7]+$", "Use digits from 1 (Monday) to 7 (Sunday).")],
        help_text="1 is Monday and 7 is Sunday.",
    )
    shares_stock = models.BooleanField(
        default=True, help_text="Plans may move excess stock to and from here in place of a buy."
    )
    users = models.ManyToManyField(
        User,
        blank=True,
        related_name="locations",
        help_text="People named here are limited to their locations, and stay so when the last is taken away.",
    )
    history = HistoricalRecords()

    class Meta:
        ordering = ["code"]
        constraints = [
            unique_code("location_code"),
            check("location_latitude", "Latitude runs from -90 to 90.", latitude__range=(-90, 90)),
            check("location_longitude", "Longitude runs from -180 to 180.", longitude__range=(-180, 180)),
        ]

    def __str__(self) -> str:
        return self.code

    def clean(self) -> None:
        chain, step = [self.code], self.supplied_by
        while step is not None and step.code not in chain[1:]:
            chain.append(step.code)
            if step.pk == self.pk:
                raise ValidationError({"supplied_by": f"Supply would go in a loop: {' → '.join(chain)}."})
            step = step.supplied_by
        for _, loop in transfer_loops(stored_network(place=self)) if self.pk else ():
            raise ValidationError({"supplied_by": f"With this, {loop}."})


@receiver(m2m_changed, sender=Location.users.through)
def limit_on_assignment(instance: Location | User, action: str, pk_set: set[int], **_: Any) -> None:
    """An invariant across two tables, which no constraint can state: whoever is given a location is limited."""
    if action == "post_add" and pk_set:
        if isinstance(instance, User):
            instance.limited, pk_set = True, {instance.pk}
        User.objects.filter(pk__in=pk_set).update(limited=True)


class WorkCenter(MasterData):
    code = models.CharField(max_length=64, unique=True)
    name = models.CharField(max_length=200, blank=True)
    location = models.ForeignKey(Location, models.PROTECT, null=True, blank=True, related_name="work_centers")
    hours_per_week = amount(help_text="Of all its machines together.")
    machines = models.PositiveSmallIntegerField(
        default=1,
        db_default=1,
        validators=[MinValueValidator(1), MaxValueValidator(MOST_MACHINES)],
        help_text="How many orders it can work on at once.",
    )
    vendor = models.ForeignKey(
        Vendor,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="Its steps are done outside, by this vendor. They take days, and none of the plant's hours.",
    )
    history = HistoricalRecords()

    class Meta:
        ordering = ["code"]
        verbose_name = "work centre"
        constraints = [
            unique_code("work_center_code"),
            check("work_center_hours", "Hours cannot be negative.", hours_per_week__gte=0),
        ]

    def __str__(self) -> str:
        return self.code


class Holiday(models.Model):
    date = models.DateField()
    location = models.ForeignKey(
        Location, models.CASCADE, null=True, blank=True, help_text="Empty closes every location."
    )
    imported = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords()

    class Meta:
        ordering = ["date"]
        constraints = [
            models.UniqueConstraint(fields=["date", "location"], name="holiday_once"),
            models.UniqueConstraint(fields=["date"], condition=models.Q(location=None), name="holiday_once_for_all"),
        ]

    def __str__(self) -> str:
        return f"{self.date} at {self.location or 'every location'}"
