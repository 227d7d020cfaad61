"""The sample of the company that pooled patterns are learnt from, and the facts that pooling goes by."""

import numpy as np
from django.db.models import Exists, FloatField, Max, OuterRef, QuerySet
from django.db.models.functions import Cast, Coalesce

from common.methods.arrays import Ints
from common.methods.batches import batches
from common.selectors.bulk import listed, raw_columns, raw_rows
from forecasting.methods.dated import Dated, Sales
from forecasting.selectors.events import promotions_load
from inventory.models import Demand, ItemLocation
from inventory.selectors.catalogue import Catalogue

MOST_PEERS = 1000
#: So many ids are tried for them first, unless the ids run too high to list.
TRIED_FIRST, MOST_IDS = 5000, 5_000_000


def peers_sample() -> list[int]:
    """Ids of item-locations that have history, evenly spread over items and locations, and the same each time."""
    rows = ItemLocation.objects.filter(
        Exists(Demand.objects.filter(item_location=OuterRef("pk"))), active=True, item__active=True
    )
    highest = ItemLocation.objects.aggregate(highest=Max("pk"))["highest"] or 0
    if TRIED_FIRST < highest < MOST_IDS:
        # The sample is the first in an order of all possible ids, so a large company need not be read whole.
        first = np.argpartition(_scattered(np.arange(highest + 1)), TRIED_FIRST)[:TRIED_FIRST]
        if len(found := _first_of(rows.filter(pk__in=listed(first.tolist())))) == MOST_PEERS:
            return found
    return _first_of(rows)


def _scattered(ids: Ints) -> Ints:
    return ids * 2654435761 % 2**32


def _first_of(rows: QuerySet[ItemLocation]) -> list[int]:
    ids = np.array(raw_columns(rows.order_by("pk"), "pk")[0], np.int64)
    return sorted(ids[np.argsort(_scattered(ids), kind="stable")[:MOST_PEERS]].tolist())


def dated_load(catalogue: Catalogue, ids: Ints, sales: Sales, peers: list[int]) -> Dated:
    """`ids` are the catalogue's and then others'. `peers` are places among them."""
    facts = {pk: rest for pk, *rest in catalogue.records("ids", "item_id", "location_id", "category", "unit_price")}
    price = Coalesce(Cast("item__unit_price", FloatField()), 0.0)
    for batch in batches(ids[len(catalogue) :].tolist()):
        found = ItemLocation.objects.filter(pk__in=listed(batch)).values_list(
            "pk", "item_id", "location_id", "item__category", price
        )
        facts |= {pk: rest for pk, *rest in raw_rows(found)}
    item, location, category, prices = np.array([facts[pk] for pk in ids.tolist()], object).reshape(-1, 4).T
    promotions = promotions_load(item.astype(np.int64), location.astype(np.int64))
    return Dated(sales, promotions, np.isin(np.arange(len(ids)), peers), category, prices.astype(float))
