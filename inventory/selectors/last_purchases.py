from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import F, Window
from django.db.models.functions import Coalesce, RowNumber

from common.methods.batches import batches
from common.selectors.bulk import listed, raw_rows
from inventory.models import OrderLine


@dataclass(frozen=True)
class LastPurchase:
    line_id: int
    #: In `currency`, and in the company's.
    price: float
    currency: str
    cost: float


def last_purchases(item_ids: Iterable[int]) -> dict[int, LastPurchase]:
    """By item, at any location and from any vendor."""
    lines = OrderLine.objects.filter(order__kind="purchase", unit_cost__gt=0).exclude(status="cancelled").order_by()
    latest = [Coalesce("ordered_on", "due_on").desc(), F("pk").desc()]
    place = Window(RowNumber(), partition_by="item_location__item", order_by=latest)
    columns = "item_location__item", "pk", "vendor_price", "order__currency", "unit_cost"
    return {
        item: LastPurchase(pk, float(price or cost), currency, float(cost))
        for batch in batches(set(item_ids), 20_000)
        for item, pk, price, currency, cost in raw_rows(
            lines.filter(item_location__item__in=listed(batch))
            .annotate(place=place)
            .filter(place=1)
            .values_list(*columns)
        )
    }
