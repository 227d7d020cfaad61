from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from common.models.fields import amount, check


class Company(models.Model):
    """The one company that this installation plans for."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    name = models.CharField(max_length=200, default="My company")
    currency = models.CharField("currency sign", max_length=5, default="$")
    address = models.TextField(blank=True)
    receipt_tolerance = amount(
        default=Decimal("0.1"),
        validators=[MinValueValidator(0), MaxValueValidator(1)],
        help_text="At 0.1, receiving over 10% more than was ordered needs an approval limit that covers it.",
    )

    class Meta:
        verbose_name_plural = "company"
        constraints = [check("company_single", "There is only one company.", id=1)]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "Company":
        return cls.objects.first() or cls()
