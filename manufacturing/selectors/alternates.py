"""Alternates and by-products between a catalogue's rows."""

from dataclasses import dataclass

import numpy as np
from django.db.models import BigIntegerField
from django.db.models.functions import Coalesce

from common.methods.arrays import Bools, Floats, Ints
from common.methods.columns import Columns
from common.selectors.bulk import columns_of
from common.selectors.prepared import prepared
from inventory.methods.timeline import Events, Kind, Orders
from inventory.selectors.catalogue import Catalogue
from manufacturing.methods.bills import matches
from manufacturing.methods.mrp import Links
from manufacturing.models import Alternate, ByProduct


@dataclass(frozen=True)
class Alternates(Columns):
    """For each component, in the order of trying. A `parent` of -1 is every parent."""

    parent: Ints
    component: Ints
    alternate: Ints
    quantity: Floats
    use_up: Bools


@dataclass(frozen=True)
class ByProducts(Columns):
    parent: Ints
    item: Ints
    quantity: Floats

    def of_orders(self, orders: Orders, kind: Kind, source: Ints) -> Events:
        """What they yield, on the day each arrives. No by-product can be hurried on its own."""
        at, line = matches(orders.row, self.parent)
        quantity = (orders.quantity[at] * self.quantity[line]).round(6)
        return Events.of(
            row=self.item[line], day=orders.arrival[at], quantity=quantity, kind=kind, source=source[at], fixed=True
        )


def alternates_load(catalogue: Catalogue, links: Links) -> Alternates:
    stored = prepared(
        lambda: columns_of(
            Alternates, Alternate.objects.all(), parent=Coalesce("parent", 0, output_field=BigIntegerField())
        )
    ).table(Alternates)
    if not len(stored):
        return stored
    used = np.unique(links.component)
    at, line = matches(catalogue.item_id[used], stored.component)
    stored, place = stored.where(line), catalogue.location_id[used[at]]
    parent, alternate = catalogue.rows_at(stored.parent, place), catalogue.rows_at(stored.alternate, place)
    found = Alternates(parent, used[at], alternate, stored.quantity, stored.use_up)
    return found.where((alternate >= 0) & ((parent >= 0) | (stored.parent == 0)))


def by_products_load(catalogue: Catalogue) -> ByProducts:
    stored = prepared(lambda: columns_of(ByProducts, ByProduct.objects.all())).table(ByProducts)
    made = np.flatnonzero(catalogue.made_here)
    at, line = matches(catalogue.item_id[made], stored.parent)
    item = catalogue.rows_at(stored.item[line], catalogue.location_id[made[at]])
    return ByProducts(made[at], item, stored.quantity[line]).where(item >= 0)
