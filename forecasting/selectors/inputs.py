"""Reading all that a catalogue's statistical forecasts are made from."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
from django.db.models import QuerySet

from common.methods.arrays import Ints
from common.methods.batches import batches
from common.methods.months import month_number
from common.selectors.bulk import listed, raw_rows
from forecasting.methods.calendar import Calendar
from forecasting.methods.dated import Sales, Spans, day_number, telling_silences
from forecasting.methods.estimates import LONGEST_HISTORY
from forecasting.methods.families import Tie
from forecasting.methods.inputs import Correction, Inputs
from forecasting.methods.named import Constants
from forecasting.models import Adjustment, Driver, ForecastOptions, ForecastSetup, ItemLink
from forecasting.selectors.events import any_promoted, empty_shelves, stockouts_load
from forecasting.selectors.history import demand_read
from forecasting.selectors.peers import dated_load, peers_sample
from inventory.models import ItemLocation
from inventory.selectors.catalogue import UNSTORED, Catalogue
from inventory.selectors.narrowing import FEW, only

CONSTANTS = list(vars(Constants()))


class _Family:
    """The catalogue's rows, followed by those that they draw on. A retired predecessor still has its history."""

    def __init__(self, catalogue: Catalogue, methods: Any, calendar: Calendar) -> None:
        self.catalogue, self.methods, self.calendar = catalogue, methods, calendar
        self.ids: list[int] = catalogue.ids.tolist()
        self.rows = {pk: row for row, pk in enumerate(self.ids)}
        self.links = {link.item_id: link for link in ItemLink.objects.order_by("pk")}
        self.successors: dict[int, list[ItemLink]] = defaultdict(list)
        self.styles: dict[str, list[int]] = defaultdict(list)
        for link in self.links.values():
            self.successors[link.predecessor_id or 0].append(link)
            self.styles[link.style.casefold()].append(link.item_id)
        items = {i for link in self.links.values() for i in (link.item_id, link.like_id, link.predecessor_id) if i}
        items |= set(catalogue.item_id[methods == "top_down_network"].tolist())
        #: By item, then by location.
        self.places: dict[int, dict[int, int]] = defaultdict(dict)
        self.pairs: dict[int, tuple[int, int]] = {}
        self.retired: set[int] = set()
        for batch in batches(items):
            found = ItemLocation.objects.filter(item_id__in=batch).order_by("pk")
            fields = "pk", "item_id", "location_id", "active", "item__active", "location__active"
            for pk, item, location, *active in raw_rows(found.values_list(*fields)):
                self.places[item][location], self.pairs[pk] = pk, (item, location)
                if not all(active):
                    self.retired.add(pk)
        for pk, item, location in catalogue.where(catalogue.ids >= UNSTORED).records("ids", "item_id", "location_id"):
            if item in items:
                self.places[item][location], self.pairs[pk] = pk, (item, location)

    def row(self, pk: int) -> int:
        if pk not in self.rows:
            self.rows[pk] = len(self.ids)
            self.ids.append(pk)
        return self.rows[pk]

    def linked(self, ids: Iterable[int]) -> Iterable[tuple[int, int, ItemLink]]:
        """Each row whose item has links, with its location."""
        for row, pk in enumerate(ids):
            if pk in self.pairs and (link := self.links.get(self.pairs[pk][0])):
                yield row, self.pairs[pk][1], link

    def tie(self, row: int, source: int, link: ItemLink) -> Tie:
        return Tie(row, self.row(source), float(link.factor), self.calendar.month_of(link.made_on), self.start(link))

    def start(self, link: ItemLink) -> int:
        return self.calendar.month_of(link.takes_over_on) if link.takes_over_on else 0

    def likes(self) -> list[Tie]:
        """The like item at the same location, else where it was first kept."""
        return [
            self.tie(row, places.get(location) or min(places.values()), link)
            for row, location, link in self.linked(self.catalogue.ids.tolist())
            if (places := self.places.get(link.like_id or 0))
        ]

    def successions(self) -> list[Tie]:
        # `tie` appends to `ids`, so the walk goes on to the predecessors' own predecessors.
        return [
            self.tie(row, source, link)
            for row, location, link in self.linked(self.ids)
            if (source := self.places.get(link.predecessor_id or 0, {}).get(location))
        ]

    def stops(self) -> list[tuple[int, int, int]]:
        return [
            (self.rows[pk], self.start(link), self.calendar.month_of(link.made_on))
            for pk, (item, location) in self.pairs.items()
            if pk in self.rows
            for link in self.successors.get(item, [])
            if (successor := self.places[link.item_id].get(location)) and successor not in self.retired
        ]

    def members(self, method: str) -> dict[int, int]:
        """The group of every row that shares a total with a row pinned to `method`."""
        groups: dict[int, int] = {}
        for row in np.flatnonzero(self.methods == method).tolist():
            if row in groups:
                continue
            item, location = int(self.catalogue.item_id[row]), int(self.catalogue.location_id[row])
            if method == "top_down_network":
                members = list(self.places[item].values())
            else:
                style = self.links[item].style.casefold() if item in self.links else ""
                members = [self.places[size].get(location, 0) for size in self.styles[style]] if style else []
            groups |= {self.row(pk): row for pk in members if pk and pk not in self.retired}
        return groups


def _of(rows: QuerySet[Any], ids: list[int]) -> QuerySet[Any]:
    return rows.filter(item_location_id__in=listed(ids)) if len(ids) <= FEW else rows


def _groups(members: dict[int, int], size: int) -> Ints:
    groups = np.full(size, -1)
    groups[list(members)] = list(members.values())
    return groups


def inputs_load(
    catalogue: Catalogue, as_of: date, *, origins: int = 0, methods: Any = None, pooled: bool = False
) -> Inputs:
    """Read once; then `inputs.forecast(horizon, back)` forecasts from any of the `origins` months before `as_of`.

    `methods` stands in for the catalogue's `forecast_method` setting. With `pooled`, a sample of the company comes
    too, from which dated sales and promotions learn what items have in common.
    """
    options = ForecastOptions.current()
    calendar = Calendar(options.weeks, options.week_start)
    methods = catalogue.settings.forecast_method if methods is None else methods
    family = _Family(catalogue, methods, calendar)
    members = {method: family.members(method) for method in ("top_down_network", "top_down_style")}
    likes, successions = family.likes(), family.successions()
    ids, rows, first = family.ids, family.rows, calendar.month_of(as_of)
    history, sales = demand_read(
        np.array(ids, np.int64), first, calendar, months=LONGEST_HISTORY + origins, until=as_of
    )
    dated = None
    if len(sales) or any_promoted(catalogue.item_id):
        known, peers = len(ids), [family.row(pk) for pk in (peers_sample() if pooled else ids[:])]
        more, their = demand_read(
            np.array(ids[known:], np.int64), first, calendar, months=LONGEST_HISTORY + origins, until=as_of
        )
        width = max(history.shape[1], more.shape[1])
        history = np.vstack(
            [np.pad(part, ((0, 0), (width - part.shape[1], 0)), constant_values=np.nan) for part in (history, more)]
        )
        sales = Sales.joined([sales, replace(their, row=their.row + known)])
        dated = dated_load(catalogue, np.array(ids, np.int64), sales, peers)
    empty = empty_shelves(np.array(ids, np.int64))
    empty = telling_silences(replace(empty, last=np.minimum(empty.last, day_number(as_of) - 1)), sales, history)

    corrected = _of(Adjustment.objects.filter(kind=Adjustment.Kind.CORRECTION), ids)
    corrections = [
        Correction(rows[pk], month_number(month), None if amount is None else float(amount), calendar.month_of(day))
        for pk, month, amount, day in corrected.values_list("item_location_id", "month", "quantity", "made_on")
        if pk in rows
    ]
    constants = {
        rows[pk]: Constants(**{name: value for name, value in zip(CONSTANTS, own, strict=True) if value is not None})
        for pk, *own in raw_rows(only(ForecastSetup.objects.all(), catalogue).values_list("pk", *CONSTANTS))
        if pk in rows and any(value is not None for value in own)
    }
    drivers: dict[int, dict[str, dict[int, float]]] = defaultdict(lambda: defaultdict(dict))
    for batch in batches(catalogue.ids[methods == "driver_regression"].tolist(), FEW):
        found = Driver.objects.filter(item_location_id__in=batch).order_by("name")
        for pk, name, month, value in raw_rows(found.values_list("item_location_id", "name", "month", "value")):
            drivers[rows[pk]][name][month_number(month)] = float(value)
    return Inputs(
        ids=catalogue.ids,
        first=first,
        history=history,
        methods=np.concatenate([methods, np.full(len(ids) - len(catalogue), "auto", object)]),
        calendar=calendar,
        outliers=options.outliers,
        constants=constants,
        corrections=corrections,
        likes=likes,
        successions=successions,
        stops=family.stops(),
        groups={method: _groups(found, len(ids)) for method, found in members.items()},
        drivers={row: dict(named) for row, named in drivers.items()},
        stockouts=Spans.joined([stockouts_load(np.array(ids, np.int64)), empty]),
        dated=dated,
    )
