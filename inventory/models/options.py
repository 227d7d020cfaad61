from django.core.validators import MaxValueValidator
from django.db import models

from common.models.fields import check


def _days(label: str, default: int, most: int, help_text: str) -> "models.PositiveSmallIntegerField[int, int]":
    return models.PositiveSmallIntegerField(
        label, default=default, validators=[MaxValueValidator(most)], help_text=help_text
    )


class TimelineOptions(models.Model):
    """The company's one row of rules about dates."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    consume_back_days = _days(
        "orders use up forecast, days back",
        7,
        92,
        "An order uses up its own month's forecast, and any this near before it.",
    )
    consume_forward_days = _days("orders use up forecast, days forward", 7, 92, "And any this near after it.")
    doubt_days = _days("doubt a line after, days", 60, 3650, "A line that is longer overdue is left out of supply.")
    expedite_days = _days(
        "expedite beyond, days",
        2,
        365,
        "A line that is no later than this is left alone, unless an order waits for it.",
    )
    defer_days = _days("defer beyond, days", 7, 365, "A line that is no earlier than this is left alone.")

    class Meta:
        verbose_name_plural = "timeline options"
        constraints = [check("timeline_options_single", "There is only one set of options.", id=1)]

    def __str__(self) -> str:
        return "Rules about dates"

    @classmethod
    def current(cls) -> "TimelineOptions":
        return cls.objects.first() or cls()
