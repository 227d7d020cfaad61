"""Reading the published MRP records, with days counted from the date that is asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from common.methods.arrays import Ints
from common.methods.days import days_from
from common.methods.months import is_current
from common.selectors.prepared import prepared
from inventory.methods.timeline import Dated, Orders
from inventory.selectors.about import about
from inventory.selectors.catalogue import Catalogue
from manufacturing.models import MrpRecord


@dataclass(frozen=True)
class Needs(Dated):
    kind: Ints


def orders_in(cells: Sequence[Any], made_on: Sequence[Any], as_of: date) -> Orders:
    """Each order's `row` is the place of its cell."""
    orders = Orders.from_cells(range(len(cells)), cells, *MrpRecord.ORDER_COLUMNS)
    shift = days_from(as_of, made_on)[orders.row]
    return replace(orders, due=orders.due + shift, start=orders.start + shift)


def recorded_orders(catalogue: Catalogue, as_of: date) -> Orders:
    ids, made_on, cells = about(catalogue, lambda: MrpRecord.objects.values_list("pk", "as_of", "orders")).raw_columns()
    orders = orders_in(cells, made_on, as_of)
    row = catalogue.rows_of(ids)[orders.row]
    return replace(orders, row=row).where(row >= 0)


def recorded_needs(catalogue: Catalogue, as_of: date) -> Needs:
    ids, made_on, cells = about(
        catalogue, lambda: MrpRecord.objects.values_list("pk", "as_of", "demands")
    ).raw_columns()
    needs = Needs.from_cells(range(len(cells)), cells, *MrpRecord.DEMAND_COLUMNS)
    row = catalogue.rows_of(ids)[needs.row]
    return replace(needs, row=row, day=needs.day + days_from(as_of, made_on)[needs.row]).where(row >= 0)


def plan_date(today: date) -> date:
    """Pages show the plant as of its last MRP run if that was long ago or is ahead, as on trial data; else today."""
    as_of = prepared(lambda: MrpRecord.objects.order_by("pk").values_list("as_of", flat=True)[:1]).first()
    return as_of if as_of and not is_current(as_of, today) else today
