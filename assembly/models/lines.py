"""What a line is: its work elements, and the models and options that it builds."""

from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse

from common.models.fields import amount, check, optional_amount
from inventory.models import Location

MOST_ELEMENTS = 1000
MOST_STATIONS = 500


class Line(models.Model):
    class Unit(models.TextChoices):
        SECONDS = "seconds"
        MINUTES = "minutes"
        HOURS = "hours"

    code = models.CharField(max_length=64)
    name = models.CharField(max_length=200, blank=True)
    location = models.ForeignKey(Location, models.PROTECT, null=True, blank=True, related_name="+")
    time_unit = models.CharField("times are in", max_length=10, choices=Unit, default=Unit.MINUTES)
    shift_minutes = amount("working minutes a shift", default=480, help_text="Without the breaks.")
    units_per_shift = optional_amount(
        "units wanted a shift", help_text="Leave it blank to take the total of the models' units."
    )
    imported = models.BooleanField(default=False, editable=False)
    active = models.BooleanField(default=True, help_text="A retired line keeps its balances and sequences.")
    #: Goes up with any change to the line, its elements, its models or its options.
    version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        ordering = ["code"]
        verbose_name = "assembly line"
        constraints = [
            models.UniqueConstraint(
                Lower("code"), name="line_code_once", violation_error_message="That code is taken."
            ),
            check(
                "line_shift",
                "A shift is above 0 and at most 1,440 minutes.",
                shift_minutes__gt=0,
                shift_minutes__lte=1440,
            ),
            check("line_units", "The units wanted a shift must be above zero.", units_per_shift__gt=0),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("assembly:line", args=[self.pk])

    @property
    def unit(self) -> str:
        return {"seconds": "s", "minutes": "min", "hours": "h"}[self.time_unit]


class ProductModel(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="product_models")
    code = models.CharField(max_length=64)
    name = models.CharField(max_length=200, blank=True)
    units_per_shift = optional_amount(
        "units a shift", help_text="In an average shift. If no model has a figure, they have equal shares."
    )

    class Meta:
        ordering = ["id"]
        verbose_name = "model"
        constraints = [
            models.UniqueConstraint("line", Lower("code"), name="line_model_once"),
            check("line_model_units", "The units a shift cannot be negative.", units_per_shift__gte=0),
        ]

    def __str__(self) -> str:
        return self.code


class Option(models.Model):
    """One choice for a feature. A unit has at most one option of each feature, and may have none."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="options")
    feature = models.CharField(max_length=64, help_text="Such as seal.")
    code = models.CharField("option", max_length=64, help_text="Such as viton.")
    share = amount(help_text="Of the units built, from 0 to 1. What a feature's options leave over goes without it.")

    class Meta:
        ordering = ["feature", "id"]
        constraints = [
            models.UniqueConstraint("line", Lower("feature"), Lower("code"), name="line_option_once"),
            check("line_option_share", "A share is from 0 to 1.", share__range=(0, 1)),
        ]

    def __str__(self) -> str:
        return f"{self.feature}={self.code}"


class Element(models.Model):
    """A piece of work that cannot be split between stations. `selectors.design` checks the codes that it names."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="elements")
    position = models.PositiveIntegerField(default=0, editable=False)
    code = models.CharField(max_length=64)
    name = models.CharField(max_length=200, blank=True)
    time = amount()
    predecessors = models.TextField(blank=True, help_text="The elements that must be done first, with spaces between.")
    only_models = models.TextField("models", blank=True, help_text="With spaces between. Blank means every model.")
    option = models.CharField(
        max_length=130, blank=True, help_text="Only for units with this: seal for any of its options, or seal=viton."
    )
    parts = models.TextField(
        blank=True, help_text="With spaces between. BOLT*8 is eight of them, and MOTOR@A is for model A only."
    )
    station = models.PositiveSmallIntegerField(
        "pinned to station", null=True, blank=True, help_text="For a robot or a fixture that cannot move."
    )

    class Meta:
        ordering = ["position", "id"]
        constraints = [
            models.UniqueConstraint("line", Lower("code"), name="line_element_once"),
            check("line_element_time", "A time cannot be negative.", time__gte=0),
            check("line_element_pin", f"A station is from 1 to {MOST_STATIONS}.", station__range=(1, MOST_STATIONS)),
        ]

    def __str__(self) -> str:
        return self.code
