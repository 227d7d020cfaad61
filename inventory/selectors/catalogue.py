"""Item-locations as columns: what every planning step starts from."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np
from django.db.models import Case, QuerySet, When

from common.methods.arrays import Bools, Floats, Ints, Texts, locate
from common.methods.batches import batches
from common.methods.columns import Columns
from common.selectors.bulk import listed, raw_columns, raw_rows
from common.selectors.prepared import Statement
from inventory.methods.settings import DEFAULTS, OVERRIDES, Settings
from inventory.methods.units import counts_pieces
from inventory.models import Item, ItemLocation, Location
from inventory.models.choices import Planning
from inventory.selectors.offers import first_offers, offers_load
from inventory.selectors.rates import Rates
from inventory.selectors.settings import Inheritance

#: An item's id and a location's.
Pair = tuple[int, int]
#: Item-locations that a plan has yet to store have ids from here up.
UNSTORED = 2**60
ITEM_TEXTS = ["sku", "category", "source", "unit"]
ITEM_FIELDS = [*ITEM_TEXTS, "unit_cost", "unit_price", "lead_time_days", "whole_units", "work_days"]
ALWAYS = ["id", "item_id", "location_id", "mode", "abc_class"]
TYPED = ["planning", "consigned_by_id", *DEFAULTS, *OVERRIDES, "insurance", "service_group_id"]
TYPED += ["source", "supplied_by_id", "transfer_days", "make_to_order", "subcontracted"]


@dataclass(frozen=True)
class Arrangement:
    """What a plan finds must change about item-locations themselves. It plans as if so, and stores it last."""

    #: Those that do not exist yet, in the order in which they are to be added.
    missing: Sequence[Pair] = ()
    modes: Mapping[Pair, str] = field(default_factory=dict)
    classes: Mapping[Pair, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Catalogue(Columns):
    """Active item-locations in order of id. An id of 0 and a number of NaN mean none."""

    ids: Ints
    item_id: Ints
    location_id: Ints
    sku: Texts
    location: Texts
    category: Texts
    abc_class: Texts
    #: Made here, or if it is transferred, made elsewhere.
    made: Bools
    #: If it is bought here and has a bill, its vendor is sent the parts.
    subcontracted: Bools
    make_to_order: Bools
    #: It is counted in pieces.
    whole: Bools
    #: The working days that it takes, where it is made.
    work_days: Floats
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
    #: Of the currency of the vendor's price breaks; NaN if it is not known.
    exchange_rate: Floats
    #: 0 for an item that keeps.
    shelf_life_days: Floats
    #: Transfer days at a supplied location; else the vendor's lead time, else the item's, else 0; and inspection.
    lead_time_days: Floats
    #: The part of that in which a purchase waits in quarantine.
    inspection_days: Ints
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
    insurance: Bools
    service_group_id: Ints
    #: Its service target is typed on it, not inherited.
    own_target: Bools
    settings: Settings

    @property
    def keys(self) -> Ints:
        """One number for each pair of item and location, which it has even before it is stored."""
        return self.item_id << 32 | self.location_id

    @property
    def made_here(self) -> Bools:
        return self.made & (self.source_id == 0)

    @property
    def takes_parts(self) -> Bools:
        """Its orders draw the parts on its bill, if it has one."""
        return (self.made | self.subcontracted) & (self.source_id == 0)

    def rows_of(self, ids: Any) -> Ints:
        """The row of each item-location id, or -1."""
        return locate(np.asarray(ids, dtype=np.int64), self.ids)

    def rows_at(self, item_id: Any, location_id: Any) -> Ints:
        """The row of each item at each location, or -1."""
        return _rows_at(self.keys, np.asarray(item_id, np.int64) << 32 | np.asarray(location_id, np.int64))

    def take(self, rows: Ints) -> "Catalogue":
        """Some rows, in order, with every location of each of their items."""
        return replace(self.where(rows), source_row=locate(self.source_row[rows], rows))

    def name(self, row: int) -> str:
        return f"{self.sku[row]} at {self.location[row]}"


def _rows_at(keys: Ints, wanted: Ints) -> Ints:
    by_key = np.argsort(keys)
    return np.append(by_key, -1)[locate(wanted, keys[by_key])]


def _floats(column: Any) -> Floats:
    return np.array(column, dtype=float)


def _either(column: Any, otherwise: Any) -> Floats:
    return np.where(np.isnan(found := _floats(column)), otherwise, found)


def _texts(column: Any) -> Texts:
    return np.array(column, dtype=object)


def _rare_figure(item_id: Ints, name: str, items: Collection[int] | None) -> Floats:
    """One that few items have, so that only those are read; else 0."""
    having = Item.objects.filter(**{f"{name}__gt": 0}, **{} if items is None else {"pk__in": listed(items)})
    ids, figures = raw_columns(having.order_by("pk"), "pk", name)
    return np.append(_floats(figures), 0)[locate(item_id, np.array(ids, np.int64))]


def _resolved(own: dict[str, Any], category: Texts, abc_class: Texts) -> Settings:
    inheritance = Inheritance()
    groups: dict[tuple[str, str], int] = {}
    group = np.array([groups.setdefault(pair, len(groups)) for pair in zip(category, abc_class, strict=True)], np.int64)
    settings: dict[str, Any] = {name: _floats(own[name]) for name in OVERRIDES}
    for name, default in DEFAULTS.items():
        inherited = [inheritance.inherited(name, *pair).value for pair in groups]
        read = _texts if isinstance(default, str) else _floats
        typed = read(own[name])
        given = typed.astype(bool) if isinstance(default, str) else ~np.isnan(typed)
        settings[name] = read(inherited)[group]
        settings[name][given] = typed[given]
    return Settings(**settings)


def _arranged(own: dict[str, Any], arrangement: Arrangement, open_places: set[int]) -> dict[str, Any]:
    """The stored fields as they will be: with the missing rows after them, and the new modes and classes."""
    facts = {
        pk: values
        for batch in batches({item for item, _ in arrangement.missing})
        for pk, *values in raw_rows(Item.objects.filter(pk__in=batch, active=True).values_list("pk", *ITEM_FIELDS))
    }
    new = [(item, place) for item, place in arrangement.missing if item in facts and place in open_places]
    added: dict[str, Any] = {
        "id": range(UNSTORED, UNSTORED + len(new)),
        "item_id": [item for item, _ in new],
        "location_id": [place for _, place in new],
        **{f"item__{name}": [facts[item][at] for item, _ in new] for at, name in enumerate(ITEM_FIELDS)},
    }
    blank = vars(ItemLocation())
    own = (
        {name: (*column, *added.get(name, [blank.get(name)] * len(new))) for name, column in own.items()}
        if new
        else own
    )
    for name, changes in (("mode", arrangement.modes), ("abc_class", arrangement.classes)):
        if changes:
            pairs = zip(map(int, own["item_id"]), map(int, own["location_id"]), strict=True)
            own[name] = list(map(changes.get, pairs, own[name]))
    return own


def _named(rows: QuerySet[Any], names: list[str]) -> dict[str, Any]:
    return dict(zip(names, raw_columns(rows, *names), strict=True))


def _always(rows: QuerySet[Any]) -> dict[str, Any]:
    """`ALWAYS` in order of id. The texts are few, so each is read as its place among them."""
    kinds = {"mode": ["", *Planning.values], "abc_class": ["", *"ABC"]}
    places = [
        Case(*(When(**{name: text}, then=at) for at, text in enumerate(texts)), default=0)
        for name, texts in kinds.items()
    ]
    found = Statement.of(rows.order_by().values_list(*ALWAYS[:3], *places)).numbers().astype(np.int64)
    own = dict(zip(ALWAYS, found[:, found[0].argsort()], strict=True))
    return own | {name: _texts(texts)[own[name]] for name, texts in kinds.items()}


def _stored(items: Collection[int] | None) -> dict[str, Any]:
    """By field. For the whole catalogue, each item is read once, and only the rows on which anything is typed."""
    rows = ItemLocation.objects.filter(active=True).order_by("pk")
    if items is not None:
        rows = rows.filter(item_id__in=listed(items), item__active=True, location__active=True)
        return _named(rows, [*ALWAYS, *TYPED, *(f"item__{name}" for name in ITEM_FIELDS)])
    # Few are retired, so leaving those out is quicker than a join.
    rows = rows.exclude(item__in=Item.objects.filter(active=False)).exclude(
        location__in=Location.objects.filter(active=False)
    )
    own, blank = _always(rows), vars(ItemLocation())
    typed = _named(ItemLocation.objects.exclude(**{name: blank[name] for name in TYPED}).order_by(), ["id", *TYPED])
    row = locate(np.array(typed["id"], np.int64), np.array(own["id"], np.int64))
    for name in TYPED:
        read = _texts if isinstance(blank[name], str) else _floats
        own[name] = read([blank[name]]).repeat(len(own["id"]))
        own[name][row[row >= 0]] = read(typed[name])[row >= 0]
    facts = _named(Item.objects.order_by("pk"), ["id", *ITEM_FIELDS])
    item = locate(np.array(own["item_id"], np.int64), np.array(facts["id"], np.int64))
    return own | {
        f"item__{name}": (_texts if name in ITEM_TEXTS else _floats)(facts[name])[item] for name in ITEM_FIELDS
    }


def load_catalogue(
    items: Collection[int] | None = None, arrangement: Arrangement | None = None, day: date | None = None
) -> Catalogue:
    """Read the whole catalogue, or every location of a few items (by item id), at the exchange rates of `day`."""
    own = _stored(items)
    places = list(Location.objects.order_by("pk"))
    active = {place.pk for place in places if place.active}
    own = _arranged(own, arrangement, active) if arrangement else own
    item_id, location_id = np.array(own["item_id"], np.int64), np.array(own["location_id"], np.int64)

    place = locate(location_id, np.array([p.pk for p in places], np.int64))
    typed = _texts(own["source"])
    sourced_here = (typed == "buy") | (typed == "make")
    made = np.where(sourced_here, typed, _texts(own["item__source"])) == "make"
    sender = _either(own["supplied_by_id"], _floats([p.supplied_by_id for p in places])[place])
    source_id = np.where(np.isin(sender, list(active)) & ~sourced_here, sender, 0).astype(np.int64)
    supplied = source_id > 0
    offer = first_offers(offers_load(items, Rates(day)), item_id, ~made)
    lead_time = np.where(np.isnan(offer.lead_time_days), _floats(own["item__lead_time_days"]), offer.lead_time_days)
    work_days = np.where(made & ~supplied, _floats(own["item__work_days"]), np.nan)
    days_a_week = _floats([len(set(p.working_days)) for p in places])[place]
    lead_time = _either(np.ceil(work_days * 7 / days_a_week), lead_time)
    transfer_days = _either(own["transfer_days"], _floats([p.transfer_days for p in places])[place])
    # A bill is there for the plant that makes the item, if any does. Others then buy it complete.
    only_bought = (_texts(own["item__source"]) == "buy") & ~np.isin(item_id, item_id[made])
    category, abc_class = _texts(own["item__category"]), _texts(own["abc_class"])

    def if_bought_here(column: Floats) -> Floats:
        return np.where(supplied, 0.0, np.nan_to_num(column))

    inspection = if_bought_here(_rare_figure(item_id, "inspection_days", items) * ~made)
    return Catalogue(
        ids=np.array(own["id"], np.int64),
        item_id=item_id,
        location_id=location_id,
        sku=_texts(own["item__sku"]),
        location=_texts([p.code for p in places])[place],
        category=category,
        abc_class=abc_class,
        made=made,
        subcontracted=(_either(own["subcontracted"], only_bought) > 0) & ~made,
        make_to_order=np.array(own["make_to_order"], bool),
        whole=_either(own["item__whole_units"], _floats(list(map(counts_pieces, own["item__unit"])))) > 0,
        work_days=work_days,
        planning=_texts(own["planning"]),
        by_mrp=_texts(own["mode"]) == "mrp",
        source_id=source_id,
        source_row=_rows_at(item_id << 32 | location_id, item_id << 32 | source_id),
        vendor_id=if_bought_here(offer.vendor_id).astype(np.int64),
        unit_cost=np.nan_to_num(np.where(offer.unit_cost > 0, offer.unit_cost, _floats(own["item__unit_cost"]))),
        unit_price=np.nan_to_num(_floats(own["item__unit_price"])),
        exchange_rate=offer.rate,
        shelf_life_days=_rare_figure(item_id, "shelf_life_days", items),
        lead_time_days=np.nan_to_num(np.where(supplied, transfer_days, lead_time)) + inspection,
        inspection_days=inspection.astype(np.int64),
        minimum=if_bought_here(offer.min_quantity),
        maximum=if_bought_here(offer.max_quantity),
        multiple=if_bought_here(offer.multiple),
        pack_size=np.nan_to_num(offer.pack_size),
        consigned=np.isfinite(_floats(own["consigned_by_id"])),
        stocked=np.ones(len(item_id), bool),
        joint_review_days=if_bought_here(offer.review_days),
        insurance=np.array(own["insurance"], bool),
        service_group_id=np.nan_to_num(_floats(own["service_group_id"])).astype(np.int64),
        own_target=np.isfinite(_floats(own["service_target"])),
        settings=_resolved(own, category, abc_class),
    )
