"""Reading only what concerns a catalogue."""

from typing import Any

from django.db.models import QuerySet

from common.selectors.bulk import listed
from inventory.selectors.catalogue import Catalogue

# Up to this many item-locations are asked for by id; beyond it, reading every row is quicker.
FEW = 12_000


def only(rows: QuerySet[Any], catalogue: Catalogue, field: str = "item_location_id") -> QuerySet[Any]:
    """Narrow a query to a small catalogue. For a large one, `rows_of` drops the strangers afterwards."""
    ids = catalogue.ids
    if len(ids) > FEW:
        return rows
    if len(ids) > 500 and ids[-1] - ids[0] < 2 * len(ids):
        return rows.filter(**{f"{field}__gte": int(ids[0]), f"{field}__lte": int(ids[-1])})
    return rows.filter(**{f"{field}__in": listed(ids.tolist())})
