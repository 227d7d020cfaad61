"""Putting the forecast on a timeline, less what orders have used up."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
from django.db.models import Q, QuerySet, Sum
from django.db.models.expressions import RawSQL

from common.methods.arrays import Bools, Floats, Ints, Texts, ratio, sum_by
from common.methods.batches import batches
from common.methods.columns import Columns
from common.methods.days import days_from
from common.selectors.bulk import columns_of, listed
from common.selectors.prepared import prepared
from forecasting.methods.forecasts import Forecasts
from forecasting.selectors.using_up import with_predecessors_stock
from inventory.methods.consumption import Sales, consume, settle_the_past
from inventory.methods.timeline import Timeline
from inventory.models import CustomerOrderLine, Demand, TimelineOptions
from inventory.selectors.about import about
from inventory.selectors.catalogue import Catalogue


@dataclass(frozen=True)
class _Lines(Columns):
    item_location_id: Ints
    due_on: Texts
    shipped_on: Texts
    quantity: Floats
    shipped_quantity: Floats
    status: Texts
    extra: Bools


def _sold(ids: RawSQL, first: date, end: date) -> QuerySet[Any, Any]:
    sales = Demand.objects.filter(item_location__in=ids, date__gte=first, date__lt=end)
    return sales.values_list("item_location").annotate(sold=Sum("quantity"))


def _recorded(catalogue: Catalogue, rows: Ints, timeline: Timeline) -> Floats:
    """Demand on record for the current month, for these rows."""
    recorded, this_month = np.zeros(len(catalogue)), [timeline.date_of(edge) for edge in timeline.edges[:2]]
    for batch in batches(np.unique(catalogue.ids[rows]).tolist()):
        ids, sold = prepared(_sold, listed(batch), *this_month).raw_columns()
        recorded[catalogue.rows_of(ids)] = np.array(sold, float)
    return recorded


def _recent_lines(since: date) -> QuerySet[Any, Any]:
    return columns_of(_Lines, CustomerOrderLine.objects.filter(Q(status="open") | Q(due_on__gte=since)).order_by())


def _sales(catalogue: Catalogue, timeline: Timeline) -> tuple[Sales, Floats]:
    """The orders that use up forecast, and the month's recorded sales before today, without the extra ones."""
    lines = about(catalogue, _recent_lines, timeline.date_of(timeline.edges[0])).table(_Lines)
    lines = lines.where(catalogue.rows_of(lines.item_location_id) >= 0)
    row, day = catalogue.rows_of(lines.item_location_id), days_from(timeline.as_of, lines.due_on)
    shipped = np.where(
        lines.status == "shipped",
        np.where(lines.shipped_quantity > 0, lines.shipped_quantity, lines.quantity),
        lines.shipped_quantity,
    )
    vanished = (lines.status == "closed") & (shipped == 0)
    past = vanished | ((day < 0) & (days_from(timeline.as_of, lines.shipped_on, empty=-1) < 0))
    recorded = _recorded(catalogue, row, timeline)
    # An ERP that lists only open orders just drops a shipped line. It counts as far as recorded sales bear it out.
    unexplained = np.maximum(recorded - sum_by(row, shipped * (day >= timeline.edges[0]), len(catalogue)), 0)
    dropped = sum_by(row, lines.quantity * vanished, len(catalogue))
    shipped = shipped + lines.quantity * vanished * ratio(np.minimum(unexplained, dropped), dropped)[row]
    recorded -= sum_by(row, shipped * (lines.extra | ~past), len(catalogue))
    still_open = np.maximum(lines.quantity - shipped, 0) * (lines.status == "open")
    parts = [
        Sales.of(row=row, day=day, quantity=still_open, past=False),
        Sales.of(row=row, day=day, quantity=shipped, past=past),
    ]
    return Sales.joined([part.where(~lines.extra & (part.quantity > 0)) for part in parts]), recorded


def _bought_to_order(catalogue: Catalogue) -> Bools:
    """Nothing is ever done for such a row's forecast. That of a branch or a made item still bears on others' stock."""
    settings = catalogue.settings
    to_order = (settings.control == "non_stock") & np.isnan(settings.order_point) & ~catalogue.by_mrp
    return to_order & (catalogue.source_id == 0) & ~catalogue.made


def with_forecast(timeline: Timeline, catalogue: Catalogue, forecasts: Forecasts, options: TimelineOptions) -> Timeline:
    forecasts = forecasts.without_orders()
    forecasts = replace(forecasts, monthly=forecasts.monthly * ~_bought_to_order(catalogue)[:, None])
    edges = days_from(timeline.as_of, forecasts.edges)
    timeline = replace(timeline, edges=edges, monthly=forecasts.monthly, uneven=forecasts.uneven())
    timeline = with_predecessors_stock(timeline, catalogue, options)
    if not forecasts.monthly.any():
        return timeline
    orders, unsold = settle_the_past(*_sales(catalogue, timeline), timeline)
    return replace(
        timeline, consumed=consume(orders, unsold, timeline, options.consume_back_days, options.consume_forward_days)
    )
