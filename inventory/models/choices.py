"""The values that planning settings can take. The methods themselves live in the higher apps."""

from django.db import models


class Planning(models.TextChoices):
    ORDER_POINT = "order_point", "Order point"
    MRP = "mrp", "MRP"


class ForecastMethod(models.TextChoices):
    AUTO = "auto", "Automatic"


class ServiceMethod(models.TextChoices):
    FILL_RATE = "fill_rate", "Fill rate"


class LotRule(models.TextChoices):
    LOT_FOR_LOT = "lot_for_lot", "Lot for lot"
