"""When vendors are closed, and what their currencies are worth."""

from django.core.validators import RegexValidator
from django.db import models
from simple_history.models import HistoricalRecords

from common.methods.currencies import CODE
from common.models.fields import check
from inventory.models.items import Vendor


class VendorClosure(models.Model):
    """Days on which it takes no orders. Both are included."""

    vendor = models.ForeignKey(Vendor, models.CASCADE, related_name="closures")
    first_day = models.DateField("from")
    last_day = models.DateField("to")
    imported = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords()

    class Meta:
        ordering = ["vendor_id", "first_day"]
        constraints = [
            models.UniqueConstraint(fields=["vendor", "first_day"], name="vendor_closure_once"),
            check("vendor_closure_days", "It ends before it starts.", last_day__gte=models.F("first_day")),
        ]

    def __str__(self) -> str:
        return f"{self.vendor} from {self.first_day} to {self.last_day}"


class ExchangeRate(models.Model):
    """It holds until the currency's next."""

    currency = models.CharField(max_length=3, validators=[RegexValidator(CODE, "Use three capital letters.")])
    first_day = models.DateField("from")
    rate = models.DecimalField(max_digits=24, decimal_places=10, help_text="The company's currency for one unit.")
    imported = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords()

    class Meta:
        ordering = ["currency", "first_day"]
        constraints = [
            models.UniqueConstraint(fields=["currency", "first_day"], name="exchange_rate_once"),
            check("exchange_rate_positive", "The rate must be above zero.", rate__gt=0),
        ]

    def __str__(self) -> str:
        return f"{self.currency} from {self.first_day}"
