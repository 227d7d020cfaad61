"""Model fields, so that every quantity and amount is stored alike."""

from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django.core.validators import RegexValidator
from django.db import models

from common.methods.amounts import PLACES
from common.methods.currencies import CODE

if TYPE_CHECKING:
    AmountField = models.DecimalField[Decimal | int | str, Decimal]
    OptionalAmountField = models.DecimalField[Decimal | int | str | None, Decimal | None]


def amount(verbose_name: str | None = None, **options: Any) -> "AmountField":
    """A quantity or a sum of money."""
    return models.DecimalField(verbose_name, max_digits=24, decimal_places=PLACES, **options)


def optional_amount(verbose_name: str | None = None, **options: Any) -> "OptionalAmountField":
    return models.DecimalField(verbose_name, max_digits=24, decimal_places=PLACES, null=True, blank=True, **options)


def check(name: str, message: str, *conditions: models.Q, **lookups: Any) -> models.CheckConstraint:
    """A database check whose message a form can show. An empty (null) value passes."""
    return models.CheckConstraint(
        name=name, condition=models.Q(*conditions, **lookups), violation_error_message=message
    )


def currency_field(verbose_name: str | None = None, **options: Any) -> "models.CharField[str, str]":
    """A code such as GBP."""
    rule = RegexValidator(CODE, "Use three capital letters, such as GBP.")
    return models.CharField(
        verbose_name, max_length=3, blank=True, default="", db_default="", validators=[rule], **options
    )
