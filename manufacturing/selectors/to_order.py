"""The forecast of what is made to order: it leaves the timeline, but may still buy long-lead parts."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from common.methods.grouping import Grouped
from inventory.methods.projection import Projection
from inventory.methods.timeline import Dated, Events, Kind, Timeline
from inventory.models import ItemLocation
from inventory.selectors.catalogue import Catalogue
from manufacturing.methods.lead_times import LeadTimes
from manufacturing.methods.mrp import Links
from manufacturing.methods.parts import in_whole_pieces
from manufacturing.methods.weeks import weekly_forecast


def _bought_below(needs: Dated, catalogue: Catalogue, bills: Grouped[Links], lead: LeadTimes) -> Iterator[Dated]:
    """Through every level that is made, without its stock or lots: what one row's needs take of each other part."""
    start = np.maximum(lead.start_of(needs.row, needs.day, needs.quantity), 0)
    for part, usage, first, last in bills[needs.row[0]].records("component", "usage", "first", "last"):
        drawn = Dated.of(row=part, day=start, quantity=needs.quantity * usage).where((start >= first) & (start <= last))
        if len(drawn) and len(bills[part]):
            yield from _bought_below(drawn, catalogue, bills, lead)
        elif len(drawn) and not catalogue.made_here[part]:
            yield drawn


def _long_lead_parts(timeline: Timeline, catalogue: Catalogue, links: Links, lead: LeadTimes) -> Iterator[Events]:
    asked = ItemLocation.objects.filter(make_to_order=True, forecast_parts=True).values_list("pk", flat=True)
    forecast = weekly_forecast(Projection(timeline), np.flatnonzero(np.isin(catalogue.ids, list(asked))))
    bills = Grouped(links, links.parent)
    for row in np.unique(forecast.row).tolist():
        needs = Dated.joined([Dated.of(), *_bought_below(forecast.where(forecast.row == row), catalogue, bills, lead)])
        for part in np.unique(needs.row[lead.days[needs.row] > lead.days[row]]).tolist():
            own = needs.where(needs.row == part)
            own = own.sorted_by(own.day)
            quantity = in_whole_pieces(own.quantity) if catalogue.whole[part] else own.quantity.round(6)
            found = Events.of(
                row=part, day=own.day, quantity=quantity, kind=Kind.PARENT_FORECAST, source=row, fixed=False
            )
            yield found.where(quantity > 0)


def to_order_only(timeline: Timeline, catalogue: Catalogue, links: Links, lead: LeadTimes) -> Timeline:
    if not (to_order := catalogue.make_to_order).any():
        return timeline
    return replace(
        timeline.plus(*_long_lead_parts(timeline, catalogue, links, lead)),
        monthly=timeline.monthly * ~to_order[:, None],
        uneven=None if timeline.uneven is None else timeline.uneven * ~to_order[:, None],
        consumed=timeline.consumed.where(~to_order[timeline.consumed.row]),
    )
