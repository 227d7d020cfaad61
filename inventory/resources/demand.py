from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from common.bulk import batches, insert_rows
from common.tables.base import Table, register
from common.tables.columns import Column, DayOrMonth, Number, Whole
from common.tables.frame import Frame
from inventory.access import within
from inventory.models import Demand
from inventory.resources.columns import LOCATION, SKU, item_location_ids


@register
class DemandHistory(Table):
    name = "demand"
    description = "What customers asked for, by day or by month."
    after = ["item_locations"]
    columns = [
        SKU,
        LOCATION,
        Column("date", DayOrMonth(), required=True),
        Column("quantity", Number(), required=True),
        Column("lines", Whole()),
    ]

    def load(self, frame: Frame, *, replace: bool) -> None:
        totals: dict[tuple[int, date, bool], tuple[Any, int | None]] = {}
        by_month: dict[tuple[int, date], bool] = {}
        lines = frame["lines"] if "lines" in frame else [None] * len(frame)
        rows = zip(frame.numbers, item_location_ids(frame), frame["date"], frame["quantity"], lines, strict=True)
        for number, pk, (day, whole), quantity, count in rows:
            if by_month.setdefault((pk, day.replace(day=1)), whole) != whole:
                frame.error(number, "date", f"{day:%Y-%m} is given both as a month and by day")
                continue
            before, counted = totals.get((pk, day, whole), (0, None))
            totals[pk, day, whole] = before + quantity, count if counted is None else counted + (count or 0)
        stale, outcome = [], frame.outcome
        stored = Demand.objects.values_list("pk", "item_location_id", "date", "whole_month", "quantity", "lines")
        for row_id, pk, day, whole, quantity, count in stored.iterator(20_000):
            given = totals.get((pk, day, whole))
            if given is not None:
                given = totals[pk, day, whole] = given[0], given[1] if "lines" in frame else count
                if given == (quantity, count):
                    outcome.unchanged += 1
                    del totals[pk, day, whole]
                else:
                    outcome.changed += 1
                    stale.append(row_id)
            elif replace or by_month.get((pk, day.replace(day=1)), whole) != whole:
                outcome.closed += 1
                stale.append(row_id)
        for batch in batches(stale):
            Demand.objects.filter(pk__in=batch).delete()
        outcome.new = len(totals) - outcome.changed
        fields = ["item_location", "date", "whole_month", "quantity", "lines"]
        insert_rows(Demand, fields, (key + values for key, values in totals.items()))

    def rows(self) -> Iterable[Sequence[Any]]:
        names = "item_location__item__sku", "item_location__location__code", "date"
        stored = within(Demand.objects.order_by(*names), self.user)
        for sku, location, day, whole, *rest in stored.values_list(*names, "whole_month", "quantity", "lines").iterator(
            20_000
        ):
            yield sku, location, f"{day:%Y-%m}" if whole else day, *rest
