from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse
from simple_history.models import HistoricalRecords

from common.methods.amounts import figure
from common.models import User
from common.models.fields import amount, check, currency_field, optional_amount
from inventory.methods.barcodes import barcode_problem
from inventory.methods.units import counts_pieces
from inventory.models.base import MasterData, unique_code


class Item(MasterData):
    class Source(models.TextChoices):
        BUY = "buy"
        MAKE = "make"

    sku = models.CharField("SKU", max_length=64, unique=True)
    name = models.CharField(max_length=200, blank=True)
    category = models.CharField(max_length=100, blank=True, db_index=True)
    unit = models.CharField(max_length=20, default="EA")
    unit_cost = optional_amount()
    unit_price = optional_amount()
    source = models.CharField(max_length=4, choices=Source, default=Source.BUY)
    lead_time_days = models.PositiveIntegerField(null=True, blank=True, help_text="Calendar days.")
    work_days = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="A made item's lead time in the plant's working days. It replaces the above."
    )
    lead_from_routing = models.BooleanField(
        "lead time from the routing",
        default=False,
        db_default=False,
        help_text="Each order takes the working days that its steps need for its quantity, plus any work days.",
    )
    whole_units = models.BooleanField(
        null=True, blank=True, help_text="Never plan a fraction of one. Unknown means yes, if the unit counts pieces."
    )
    phantom = models.BooleanField(
        default=False, help_text="Made only as part of its parent: it has no work order or lead time."
    )
    weight = optional_amount(help_text="Of one stock unit.")
    volume = optional_amount(help_text="Of one stock unit.")
    buyer = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", help_text="Empty takes its vendor's buyer."
    )
    barcode = models.CharField("bar code", max_length=64, blank=True, db_index=True)
    lot_tracked = models.BooleanField(
        "kept by lot", default=False, db_default=False, help_text="All that is received or made gets a lot."
    )
    shelf_life_days = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="A new lot expires this long after it is received or made."
    )
    inspection_days = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="Receipts wait in quarantine, and plans allow this long. Empty means never."
    )
    history = HistoricalRecords()

    class Meta:
        ordering = ["sku"]
        constraints = [
            unique_code("item_sku", "sku"),
            check(
                "item_amounts",
                "Cost, price and weight cannot be negative.",
                unit_cost__gte=0,
                unit_price__gte=0,
                weight__gte=0,
            ),
            check("item_volume", "The volume cannot be negative.", volume__gte=0),
        ]

    def __str__(self) -> str:
        return self.sku

    @property
    def in_pieces(self) -> bool:
        return counts_pieces(self.unit) if self.whole_units is None else self.whole_units

    def clean(self) -> None:
        if problem := barcode_problem(self.barcode):
            raise ValidationError({"barcode": f"The bar code {problem}."})


class Incoterm(models.TextChoices):
    """Incoterms 2020."""

    EXW = "EXW", "EXW, ex works"
    FCA = "FCA", "FCA, free carrier"
    CPT = "CPT", "CPT, carriage paid to"
    CIP = "CIP", "CIP, carriage and insurance paid to"
    DAP = "DAP", "DAP, delivered at place"
    DPU = "DPU", "DPU, delivered at place unloaded"
    DDP = "DDP", "DDP, delivered duty paid"
    FAS = "FAS", "FAS, free alongside ship"
    FOB = "FOB", "FOB, free on board"
    CFR = "CFR", "CFR, cost and freight"
    CIF = "CIF", "CIF, cost, insurance and freight"


class Vendor(MasterData):
    code = models.CharField(max_length=64, unique=True)
    name = models.CharField(max_length=200, blank=True)
    email = models.EmailField("e-mail", blank=True)
    address = models.TextField(blank=True)
    incoterm = models.CharField(max_length=3, choices=Incoterm, blank=True)
    incoterm_place = models.CharField("Incoterm's named place", max_length=100, blank=True)
    freight_cost = optional_amount(help_text="Charged on an order that does not earn free freight.")
    review_days = models.PositiveSmallIntegerField(
        "joint review, days", null=True, blank=True, help_text="Order all of this vendor's items together, this often."
    )
    order_days = models.CharField(
        max_length=7,
        blank=True,
        default="",
        db_default="",
        validators=[RegexValidator(r"^[1-7]+$", "Use digits from 1 (Monday) to 7 (Sunday).")],
        help_text="It takes orders only on these days: 25 is Tuesday and Friday. Empty is any day.",
    )
    currency = currency_field(help_text="Of its prices, freight and thresholds. Empty is the company's.")
    buyer = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    takes_ubl = models.BooleanField(
        "takes UBL", default=False, db_default=False, help_text="E-mail it each order as a UBL file too."
    )
    history = HistoricalRecords()

    class Meta:
        ordering = ["code"]
        constraints = [
            unique_code("vendor_code"),
            check("vendor_freight", "Freight cannot be negative.", freight_cost__gte=0),
        ]

    def __str__(self) -> str:
        return self.name or self.code

    def get_absolute_url(self) -> str:
        return reverse("vendor", args=[self.pk])


class VendorItem(MasterData):
    """A vendor's terms for one item. All but `pack_size` are in stock units."""

    vendor = models.ForeignKey(Vendor, models.PROTECT, related_name="terms")
    item = models.ForeignKey(Item, models.PROTECT, related_name="terms")
    unit_cost = optional_amount()
    lead_time_days = models.PositiveIntegerField(null=True, blank=True, help_text="Calendar days.")
    min_quantity = optional_amount("minimum")
    max_quantity = optional_amount("maximum")
    multiple = optional_amount()
    preferred = models.BooleanField(default=False)
    pack_size = optional_amount(help_text="Stock units in one purchase unit.")
    currency = currency_field(help_text="Of this price and its breaks. Empty is the vendor's.")
    vendor_sku = models.CharField("vendor's item code", max_length=64, blank=True, default="", db_default="")
    history = HistoricalRecords()

    class Meta:
        ordering = ["vendor_id", "item_id"]
        verbose_name = verbose_name_plural = "vendor terms"
        constraints = [
            models.UniqueConstraint(fields=["vendor", "item"], name="vendor_item_once"),
            check(
                "vendor_item_amounts",
                "Cost and quantities cannot be negative.",
                unit_cost__gte=0,
                min_quantity__gte=0,
                max_quantity__gte=0,
                multiple__gte=0,
                pack_size__gte=0,
            ),
            check(
                "vendor_item_range",
                "The maximum is below the minimum.",
                models.Q(max_quantity=0) | models.Q(max_quantity__gte=models.F("min_quantity")),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.item} from {self.vendor}"


class PriceBreak(models.Model):
    """From this quantity on, every unit of the order costs `unit_cost`."""

    vendor = models.ForeignKey(Vendor, models.PROTECT, related_name="price_breaks")
    item = models.ForeignKey(Item, models.PROTECT, related_name="price_breaks")
    from_quantity = amount()
    unit_cost = amount()
    setup_cost = amount(default=0, help_text="Charged on each order from this quantity up to the next break.")
    imported = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords()

    class Meta:
        ordering = ["vendor_id", "item_id", "from_quantity"]
        constraints = [
            models.UniqueConstraint(fields=["vendor", "item", "from_quantity"], name="price_break_once"),
            check(
                "price_break_amounts",
                "Cost and quantity cannot be negative.",
                unit_cost__gte=0,
                from_quantity__gte=0,
            ),
        ]

    def __str__(self) -> str:
        return f"{self.item} from {self.vendor}, {self.from_quantity.normalize():f} or more"


class Threshold(models.Model):
    """A size of whole order at which a vendor's terms change."""

    class Kind(models.TextChoices):
        MINIMUM = "minimum", "Minimum order"
        FREE_FREIGHT = "free_freight", "Free freight"
        DISCOUNT = "discount"
        TRUCK = "truck", "Full truck"
        CONTAINER = "container", "Full container"

    class Measure(models.TextChoices):
        VALUE = "value"
        WEIGHT = "weight"
        VOLUME = "volume"

    vendor = models.ForeignKey(Vendor, models.CASCADE, related_name="thresholds")
    kind = models.CharField(max_length=12, choices=Kind)
    measure = models.CharField(max_length=6, choices=Measure, default=Measure.VALUE)
    size = amount(help_text="The order's weight, its volume, or its value in the vendor's currency.")
    discount = amount(default=0, help_text="Off the whole order, as a fraction: 0.05 is 5%.")
    imported = models.BooleanField(default=False, editable=False)
    history = HistoricalRecords()

    class Meta:
        ordering = ["vendor_id", "measure", "size"]
        verbose_name = "vendor threshold"
        constraints = [
            models.UniqueConstraint(fields=["vendor", "kind", "size"], name="threshold_once"),
            check("threshold_size", "The size must be above zero.", size__gt=0),
            check(
                "threshold_discount", "The discount is a fraction from 0 to below 1.", discount__gte=0, discount__lt=1
            ),
        ]

    def __str__(self) -> str:
        return (
            f"{figure(self.discount * 100)}% discount" if self.kind == self.Kind.DISCOUNT else self.get_kind_display()
        )
