from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from common.documents.tables.base import Table, register
from common.documents.tables.columns import Code, Column, Day, DayOrMonth, Number, Reference, YesNo
from common.documents.tables.frame import Frame
from common.methods.batches import batches
from common.methods.months import add_months
from common.resources.records import RecordTable
from common.selectors.bulk import raw_rows
from forecasting.methods.requirements import total_requirements, whole_units
from forecasting.models import Driver, Forecast, ItemLink, Promotion, Stockout
from forecasting.selectors.forecasts import statistical_load
from forecasting.selectors.history import calendar_load
from forecasting.selectors.steering import steering_load
from inventory.models import Item, Location
from inventory.resources.columns import LOCATION, SKU, item_location_ids
from inventory.selectors.access import within, within_or_nowhere
from inventory.selectors.catalogue import load_catalogue


@register
class ForecastTable(Table):
    name, importable = "forecasts", False
    description = "Each month's total requirement, what it is made of, and its error."
    columns = [
        Column(name)
        for name in (
            *("sku", "location", "month", "quantity", "method", "pattern", "statistical", "override", "advance"),
            *("other", "whole_units", "sigma", "cumulative_sigma", "low_80", "high_80", "low_95", "high_95"),
        )
    ]

    def rows(self) -> Iterable[Sequence[Any]]:
        items = Item.objects.filter(active=True).order_by("sku").values_list("pk", flat=True)
        for batch in batches(list(items), 400):
            yield from self._rows_of(batch)

    def _rows_of(self, items: list[int]) -> Iterator[Sequence[Any]]:
        stored = within(Forecast.objects.filter(item_location__item_id__in=items), self.user)
        plans: dict[tuple[date, int], list[int]] = {}
        for pk, as_of, series in raw_rows(stored.values_list("pk", "as_of", "series")):
            plans.setdefault((as_of, len(series) // Forecast.BYTES_A_MONTH), []).append(pk)
        catalogue, calendar = load_catalogue(items), calendar_load()
        for (as_of, horizon), ids in plans.items():
            statistical = statistical_load(catalogue, as_of, horizon, calendar)
            steering = steering_load(catalogue, as_of, horizon, calendar)
            total = total_requirements(statistical, steering)
            assert total.first_month and total.monthly_sigma is not None
            months = [f"{add_months(total.first_month, at):%Y-%m}" for at in range(horizon)]
            parts = [total.monthly, statistical.monthly, steering.overrides, steering.advance, steering.other]
            errors = [total.monthly_sigma, total.cumulative_sigma, *total.band(0.8), *total.band(0.95)]
            figures = np.stack([*parts, whole_units(total.monthly), *errors], axis=2).round(9)
            rows = catalogue.rows_of(ids)
            for row in sorted(rows[rows >= 0], key=lambda row: (catalogue.sku[row], catalogue.location[row])):
                place, how = (catalogue.sku[row], catalogue.location[row]), (total.method[row], total.pattern[row])
                for month, (quantity, *rest) in zip(months, figures[row].tolist(), strict=True):
                    yield *place, month, quantity, *how, *(None if value != value else value for value in rest)


@register
class Drivers(RecordTable):
    name, model, key, retired = "drivers", Driver, ["item_location_id", "name", "month"], None
    description = "Prices, promotions and whatever else moves demand, by month, past and planned."
    after = ["item_locations"]
    columns = [
        SKU,
        LOCATION,
        Column("driver", Code(), required=True),
        Column("month", DayOrMonth(), required=True),
        Column("value", Number(), required=True),
    ]

    def values(self, frame: Frame) -> Iterable[tuple[int, dict[str, Any]]]:
        for pk, (number, row) in zip(item_location_ids(frame), frame.rows(), strict=True):
            name, month = row["driver"].lower(), row["month"][0].replace(day=1)
            yield number, {"item_location_id": pk, "name": name, "month": month, "value": row["value"]}

    def rows(self) -> Iterable[Sequence[Any]]:
        names = "item_location__item__sku", "item_location__location__code", "name", "month"
        for *key, month, value in within(Driver.objects.order_by(*names), self.user).values_list(*names, "value"):
            yield *key, f"{month:%Y-%m}", value


@register
class ItemLinks(RecordTable):
    name, model, key, retired = "item_links", ItemLink, ["item_id"], None
    description = "An item's style, and the like item or predecessor that its forecast draws on."
    after = ["items"]
    columns = [
        SKU,
        Column("style", Code()),
        Column("like", Reference(Item, "sku")),
        Column("predecessor", Reference(Item, "sku")),
        Column("factor", Number(above=0, most=1000)),
        Column("takes_over_on", Day()),
        Column("use_up", YesNo(), help="The predecessor's stock is sold first."),
    ]

    def saved(self, frame: Frame, records: dict[int, Any]) -> None:
        predecessors = ItemLink.predecessors()
        for number, link in records.items():
            try:
                link.check_ties(predecessors)
            except ValidationError as error:
                frame.error(number, "", error.messages[0])


FROM = Column("from", Day(), required=True, attribute="first_day", aliases=["start", "starts on"])
TO = Column("to", Day(), required=True, attribute="last_day", aliases=["end", "ends on", "until"])


class _Spans(RecordTable):
    retired = None
    after = ["item_locations"]

    def check(self, frame: Frame, number: int, record: Any) -> None:
        if record.last_day < record.first_day:
            frame.error(number, "to", "is before from")


@register
class Stockouts(_Spans):
    name, model, key = "stockouts", Stockout, ["item_location_id", "first_day"]
    description = "Days on which an item could not be sold, so that its sales were less than its demand."
    columns = [SKU, LOCATION, FROM, TO]

    def values(self, frame: Frame) -> Iterable[tuple[int, dict[str, Any]]]:
        for pk, (number, row) in zip(item_location_ids(frame), frame.rows(), strict=True):
            yield number, {"item_location_id": pk, "first_day": row["from"], "last_day": row["to"]}

    def rows(self) -> Iterable[Sequence[Any]]:
        names = "item_location__item__sku", "item_location__location__code", "first_day"
        return within(Stockout.objects.order_by(*names), self.user).values_list(*names, "last_day").iterator(5000)


@register
class Promotions(_Spans):
    name, model, key = "promotions", Promotion, ["item_id", "location_id", "first_day"]
    description = "Promotions, past and planned. Without a location, one holds at all of the item's."
    columns = [SKU, FROM, TO, Column("location", Reference(Location)), Column("name"), Column("price", Number(above=0))]

    def queryset(self) -> QuerySet[Promotion]:
        return within_or_nowhere(Promotion.objects.order_by("item__sku", "first_day", "pk"), self.user, "location")
