from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone

from common.methods.amounts import figure
from common.methods.currencies import currency_code
from common.models.fields import amount, check, currency_field


class Company(models.Model):
    """The one company that this installation plans for."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    name = models.CharField(max_length=200, default="My company")
    currency = models.CharField("currency sign", max_length=5, default="$")
    currency_code = currency_field(help_text="Such as USD. Prices in it need no rate, and UBL orders name it.")
    address = models.TextField(blank=True)
    receipt_tolerance = amount(
        default=Decimal("0.1"),
        validators=[MinValueValidator(0), MaxValueValidator(1)],
        help_text="At 0.1, receiving over 10% more than was ordered needs an approval limit that covers it.",
    )
    #: The ERP that owns stock and the orders that it knows; empty without one. A sync sets these four.
    erp_name = models.CharField(max_length=200, default="", db_default="", editable=False)
    erp_address = models.URLField(max_length=500, default="", db_default="", editable=False)
    erp_data_at = models.DateTimeField(null=True, editable=False)
    erp_stale_at = models.DateTimeField(null=True, editable=False)
    plans_changes = models.BooleanField(
        "plan changes as they come",
        default=True,
        help_text="Within a minute of an import, a receipt or an edit, the items that it touches are planned again.",
    )

    class Meta:
        verbose_name_plural = "company"
        constraints = [check("company_single", "There is only one company.", id=1)]

    def __str__(self) -> str:
        return self.name

    @property
    def own_currency(self) -> str:
        """Its code; empty if none is set and the sign does not tell."""
        return self.currency_code or currency_code(self.currency)

    def money(self, value: Decimal | float) -> str:
        """Such as "$1,200.00", for a sentence."""
        return f"{self.currency}{figure(value, 2)}"

    @property
    def erp_data_is_stale(self) -> bool:
        return bool(self.erp_stale_at and self.erp_stale_at < timezone.now())

    @classmethod
    def current(cls) -> "Company":
        return cls.objects.first() or cls()
