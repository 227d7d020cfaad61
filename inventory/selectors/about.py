"""Queries about a catalogue's rows, prepared once for the few that a page reads."""

from collections.abc import Callable
from typing import Any

import numpy as np
from django.db.models import QuerySet
from django.db.models.expressions import RawSQL

from common.methods.arrays import Bools
from common.selectors.bulk import listed
from common.selectors.prepared import Row, Statement, prepared
from inventory.models import Item
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.narrowing import FEW, only

#: Beyond this many item-locations, preparing a query is little beside reading its rows.
HANDFUL = 500


def few_items(catalogue: Catalogue) -> RawSQL | None:
    """Its items' ids for a filter, or None where reading every item's rows is quicker."""
    return listed(set(catalogue.item_id.tolist())) if len(catalogue) <= FEW else None


def about(catalogue: Catalogue, build: Callable[..., QuerySet[Any, Row]], *values: Any) -> Statement[Row]:
    """`only(build(*values), catalogue)`, by the rules of `prepared`."""
    if len(catalogue) > HANDFUL:
        return Statement.of(only(build(*values), catalogue))
    ids = listed(catalogue.ids.tolist())
    return prepared(lambda rows, ids, *rest: rows(*rest).filter(item_location_id__in=ids), build, ids, *values)


def _item_ids(items: Callable[[], QuerySet[Item]], among: RawSQL | None) -> QuerySet[Any, Any]:
    return (items() if among is None else items().filter(pk__in=among)).order_by().values_list("pk")


def marked(catalogue: Catalogue, items: Callable[[], QuerySet[Item]]) -> Bools:
    """The rows whose item is one of `items()`."""
    return np.isin(catalogue.item_id, prepared(_item_ids, items, few_items(catalogue)).raw_columns()[0])
