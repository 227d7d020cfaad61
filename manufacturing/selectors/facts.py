"""Everything that supply is planned from, read once."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from common.methods.arrays import Bools, Ints
from forecasting.methods.forecasts import Forecasts
from forecasting.selectors.consumption import with_forecast
from inventory.methods.calendar import Calendars
from inventory.methods.timeline import Kind, Timeline
from inventory.models import Location, TimelineOptions
from inventory.selectors.calendars import calendars_load
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.references import References
from inventory.selectors.timeline import timeline_load
from manufacturing.methods.mrp import Links
from manufacturing.models import Draft, FirmWeek
from manufacturing.selectors.plant import firm_weeks_load, links_load, phantoms, work_order_references, work_orders_load
from manufacturing.selectors.pulling import pulled_rows
from manufacturing.selectors.rebuild_parts import rebuild_needs
from replenishment.methods.policy import Policies
from replenishment.selectors.decisions import Decisions, decisions_load, pinned_events, reviews_load


@dataclass(frozen=True)
class Facts:
    """Each lines up with `catalogue`."""

    catalogue: Catalogue
    policies: Policies
    options: TimelineOptions
    timeline: Timeline
    references: References
    decisions: Decisions
    reviews: tuple[Bools, Ints]
    places: dict[int, Location]
    calendars: Calendars
    links: Links
    firm_weeks: list[FirmWeek]
    phantom: Bools
    pulled: Bools


def facts_load(
    catalogue: Catalogue, forecasts: Forecasts, policies: Policies, as_of: date, draft: Draft | None = None
) -> Facts:
    options, decisions, places = TimelineOptions.current(), decisions_load(catalogue, as_of), Location.objects.in_bulk()
    timeline = with_forecast(timeline_load(catalogue, as_of, options), catalogue, forecasts, options).plus(
        work_orders_load(catalogue, as_of), rebuild_needs(catalogue, as_of), pinned_events(catalogue, decisions, as_of)
    )
    calendars, events = calendars_load(catalogue, places, as_of, timeline.days), timeline.events
    # An open transfer leaves on a working day, as a planned one does.
    leaves = np.where(events.kind == Kind.TRANSFER_OUT, calendars.last_open_day(events.row, events.day), events.day)
    timeline = replace(timeline, events=replace(events, day=leaves))
    references = References(catalogue)
    references.readers |= dict.fromkeys([Kind.WORK_ORDER, Kind.REBUILD], work_order_references)
    return Facts(
        catalogue=catalogue,
        policies=policies,
        options=options,
        timeline=timeline,
        references=references,
        decisions=decisions,
        reviews=reviews_load(catalogue, as_of),
        places=places,
        calendars=calendars,
        links=links_load(catalogue, as_of),
        firm_weeks=firm_weeks_load(catalogue, draft),
        phantom=phantoms(catalogue),
        pulled=pulled_rows(catalogue),
    )
