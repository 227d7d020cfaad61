"""Item-locations as columns: what every planning step starts from."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from common.bulk import listed, raw_columns
from common.methods.arrays import Bools, Floats, Ints, locate
from inventory.models import ItemLocation, Location, VendorItem
from inventory.settings import DEFAULTS, Inheritance

Texts = NDArray[np.object_]
OVERRIDES = ("safety_stock", "order_point", "order_level")


@dataclass(frozen=True)
class Catalogue:
    """Active item-locations in order of id. An id of 0 and a number of NaN mean none."""

    ids: Ints
    item_id: Ints
    location_id: Ints
    sku: Texts
    location: Texts
    category: Texts
    abc_class: Texts
    made: Bools
    #: The `planning` setting as typed, perhaps empty.
    planning: Texts
    #: Planned by MRP rather than by order point.
    by_mrp: Bools
    #: The location that supplies this one, and the row of the same item there (-1 for none).
    source_id: Ints
    source_row: Ints
    vendor_id: Ints
    #: The vendor's price, else the item's cost, else 0.
    unit_cost: Floats
    unit_price: Floats
    #: Transfer days at a supplied location; else the vendor's lead time, else the item's, else 0.
    lead_time_days: Floats
    #: Limits on one order in stock units, 0 for none. A transfer keeps only the pack size.
    minimum: Floats
    maximum: Floats
    multiple: Floats
    pack_size: Floats
    #: Owned by a vendor until it is used, so not part of stock value.
    consigned: Bools
    #: False where stocking rules say to order only against a backorder.
    stocked: Bools
    #: Days between joint orders to the row's vendor, or 0.
    joint_review_days: Floats
    #: Each name in `settings.DEFAULTS`, resolved, and the item-location's own `OVERRIDES`.
    settings: dict[str, NDArray[Any]]

    def __len__(self) -> int:
        return len(self.ids)

    def rows_of(self, ids: Any) -> Ints:
        """The row of each item-location id, or -1."""
        return locate(np.asarray(ids, dtype=np.int64), self.ids)

    def take(self, rows: Ints) -> "Catalogue":
        """Some rows, in order, with every location of each of their items."""
        columns: dict[str, Any] = {n: v[rows] for n, v in vars(self).items() if isinstance(v, np.ndarray)}
        columns["source_row"] = locate(columns["source_row"], rows)
        return replace(self, **columns, settings={name: value[rows] for name, value in self.settings.items()})

    def name(self, row: int) -> str:
        return f"{self.sku[row]} at {self.location[row]}"


def _floats(column: Any) -> Floats:
    return np.array(column, dtype=float)


def _texts(column: Any) -> Texts:
    return np.array(column, dtype=object)


def _chosen_terms(item_id: Ints, items: Collection[int] | None) -> dict[str, Floats]:
    """For each row, the terms of its preferred vendor, else of the cheapest."""
    terms = VendorItem.objects.filter(active=True, vendor__active=True).order_by()
    names = ["item_id", "vendor_id", "preferred", "unit_cost", "lead_time_days"]
    names += ["min_quantity", "max_quantity", "multiple", "pack_size", "vendor__review_days"]
    found = raw_columns(terms if items is None else terms.filter(item_id__in=listed(items)), *names)
    columns = dict(zip(names, map(_floats, found), strict=True))
    price = np.where(columns["unit_cost"] > 0, columns["unit_cost"], np.inf)
    best = np.lexsort((columns["vendor_id"], price, -columns["preferred"], columns["item_id"]))
    offered, first = np.unique(columns["item_id"][best], return_index=True)
    at = locate(item_id, offered.astype(np.int64))
    return {name: np.append(column[best][first], np.nan)[at] for name, column in columns.items()}


def _resolved(own: dict[str, Any], category: Texts, abc_class: Texts) -> dict[str, NDArray[Any]]:
    inheritance = Inheritance()
    groups: dict[tuple[str, str], int] = {}
    group = [groups.setdefault(pair, len(groups)) for pair in zip(category, abc_class, strict=True)]
    settings: dict[str, NDArray[Any]] = {name: _floats(own[name]) for name in OVERRIDES}
    for name, default in DEFAULTS.items():
        inherited = [inheritance.inherited(name, *pair).value for pair in groups]
        read = _texts if isinstance(default, str) else _floats
        typed = read(own[name])
        settings[name] = np.where(
            typed == "" if isinstance(default, str) else np.isnan(typed), read(inherited)[group], typed
        )
    return settings


def load_catalogue(items: Collection[int] | None = None) -> Catalogue:
    """Read the whole catalogue, or every location of a few items (by item id)."""
    rows = ItemLocation.objects.filter(active=True, item__active=True, location__active=True).order_by("pk")
    names = ["id", "item_id", "location_id", "planning", "mode", "abc_class", "consigned_by_id", *DEFAULTS, *OVERRIDES]
    names += [f"item__{name}" for name in ("sku", "category", "source", "unit_cost", "unit_price", "lead_time_days")]
    found = raw_columns(rows if items is None else rows.filter(item_id__in=listed(items)), *names)
    own = dict(zip(names, found, strict=True))
    item_id, location_id = np.array(own["item_id"], np.int64), np.array(own["location_id"], np.int64)

    places = list(Location.objects.order_by("pk"))
    active = {place.pk for place in places if place.active}
    place = locate(location_id, np.array([p.pk for p in places], np.int64))
    source_id = np.array([p.supplied_by_id if p.supplied_by_id in active else 0 for p in places], np.int64)[place]
    supplied = source_id > 0
    keys = item_id << 32 | location_id
    by_key = np.argsort(keys)
    source_row = np.append(by_key, -1)[locate(item_id << 32 | source_id, keys[by_key])]

    made = _texts(own["item__source"]) == "make"
    terms = {name: np.where(made, np.nan, column) for name, column in _chosen_terms(item_id, items).items()}
    lead_time = np.where(
        np.isnan(terms["lead_time_days"]), _floats(own["item__lead_time_days"]), terms["lead_time_days"]
    )
    transfer_days = _floats([p.transfer_days for p in places])[place]
    category, abc_class = _texts(own["item__category"]), _texts(own["abc_class"])

    def bought(name: str) -> Floats:
        return np.where(supplied, 0.0, np.nan_to_num(terms[name]))

    return Catalogue(
        ids=np.array(own["id"], np.int64),
        item_id=item_id,
        location_id=location_id,
        sku=_texts(own["item__sku"]),
        location=_texts([p.code for p in places])[place],
        category=category,
        abc_class=abc_class,
        made=made,
        planning=_texts(own["planning"]),
        by_mrp=_texts(own["mode"]) == "mrp",
        source_id=source_id,
        source_row=source_row,
        vendor_id=bought("vendor_id").astype(np.int64),
        unit_cost=np.nan_to_num(np.where(terms["unit_cost"] > 0, terms["unit_cost"], _floats(own["item__unit_cost"]))),
        unit_price=np.nan_to_num(_floats(own["item__unit_price"])),
        lead_time_days=np.nan_to_num(np.where(supplied, transfer_days, lead_time)),
        minimum=bought("min_quantity"),
        maximum=bought("max_quantity"),
        multiple=bought("multiple"),
        pack_size=np.nan_to_num(terms["pack_size"]),
        consigned=np.isfinite(_floats(own["consigned_by_id"])),
        stocked=np.ones(len(item_id), bool),
        joint_review_days=bought("vendor__review_days"),
        settings=_resolved(own, category, abc_class),
    )
