"""Everything that supply is planned from, read once."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from common.methods.arrays import Bools, Floats, Ints
from common.selectors.prepared import prepared
from forecasting.methods.forecasts import Forecasts
from forecasting.selectors.consumption import with_forecast
from inventory.methods.calendar import Calendars
from inventory.methods.timeline import Events, Kind, Timeline
from inventory.models import Location, TimelineOptions
from inventory.selectors.calendars import calendars_load
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.references import References
from inventory.selectors.timeline import events_of, timeline_load
from manufacturing.methods.lead_times import LeadTimes
from manufacturing.methods.mrp import Links
from manufacturing.models import Draft, FirmWeek
from manufacturing.selectors.alternates import Alternates, ByProducts, alternates_load, by_products_load
from manufacturing.selectors.lead_times import lead_times_load
from manufacturing.selectors.plant import firm_weeks_load, links_load, phantoms, work_order_references, work_orders_load
from manufacturing.selectors.pulling import pulled_rows
from manufacturing.selectors.rebuild_parts import rebuild_needs
from manufacturing.selectors.schedules import Frozen, frozen_load, released_from
from manufacturing.selectors.started import Draws, Started, remainders_load, started_load
from manufacturing.selectors.to_order import to_order_only
from replenishment.methods.policy import Policies
from replenishment.selectors.decisions import Decisions, decisions_load, pinned_events, reviews_load, with_recalls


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
    #: The work orders that were released from those.
    firm_orders: list[int]
    phantom: Bools
    pulled: Bools
    lead: LeadTimes
    started: Started
    draws: Draws
    alternates: Alternates
    by_products: ByProducts
    frozen: Frozen
    #: Rows counted in pieces of which a bill can ask a fraction, and the fraction that earlier orders have left.
    rounded: Bools
    remainder: Floats

    @property
    def whole(self) -> Bools:
        """A phantom only passes its needs on, so it is never rounded."""
        return self.catalogue.whole & ~self.phantom


def _with_work_orders(timeline: Timeline, catalogue: Catalogue, doubt_days: int) -> Timeline:
    orders = work_orders_load(catalogue, timeline.as_of)
    doubted = orders.day < -doubt_days
    return replace(
        timeline.plus(orders.where(~doubted)), doubted=Events.joined([timeline.doubted, orders.where(doubted)])
    )


def _asked_in_fractions(whole: Bools, links: Links, alternates: Alternates) -> Bools:
    uneven = links.component[(links.usage % 1 > 0) | ~whole[links.parent]]
    return whole & np.isin(np.arange(len(whole)), np.concatenate([uneven, alternates.component, alternates.alternate]))


def facts_load(
    catalogue: Catalogue, forecasts: Forecasts, policies: Policies, as_of: date, draft: Draft | None = None
) -> Facts:
    options, decisions = TimelineOptions.current(), decisions_load(catalogue, as_of)
    places = {place.pk: place for place in prepared(lambda: Location.objects.all())}
    timeline = with_forecast(timeline_load(catalogue, as_of, options), catalogue, forecasts, options).plus(
        rebuild_needs(catalogue, as_of), pinned_events(catalogue, decisions, as_of)
    )
    timeline = _with_work_orders(timeline, catalogue, options.doubt_days)
    calendars, events = calendars_load(catalogue, places, as_of, timeline.days), timeline.events
    # An open transfer leaves on a working day, as a planned one does.
    leaves = np.where(events.kind == Kind.TRANSFER_OUT, calendars.last_open_day(events.row, events.day), events.day)
    timeline = replace(timeline, events=replace(events, day=leaves))

    links, phantom, pulled = links_load(catalogue, as_of), phantoms(catalogue), pulled_rows(catalogue)
    lead, whole = lead_times_load(catalogue, calendars, phantom), catalogue.whole & ~phantom
    started, draws = started_load(catalogue, timeline.events, links, lead, whole)
    alternates, by_products = alternates_load(catalogue, links), by_products_load(catalogue)
    making = started.where(started.kind == Kind.WORK_ORDER)
    timeline = timeline.plus(
        events_of(Kind.PARENT, draws.row, draws.day, draws.quantity, 0),
        by_products.of_orders(making, Kind.BY_PRODUCT, making.source),
    )
    references = References(catalogue)
    references.readers |= dict.fromkeys([Kind.WORK_ORDER, Kind.REBUILD, Kind.BY_PRODUCT], work_order_references)
    rounded = _asked_in_fractions(whole, links, alternates)
    return Facts(
        catalogue=catalogue,
        policies=policies,
        options=options,
        timeline=to_order_only(timeline, catalogue, links, lead),
        references=references,
        decisions=with_recalls(decisions, timeline, catalogue),
        reviews=reviews_load(catalogue, as_of),
        places=places,
        calendars=calendars,
        links=links,
        firm_weeks=(weeks := firm_weeks_load(catalogue, draft)),
        firm_orders=released_from(weeks),
        phantom=phantom,
        pulled=pulled,
        lead=lead,
        started=started,
        draws=draws,
        alternates=alternates,
        by_products=by_products,
        frozen=frozen_load(catalogue, as_of, catalogue.made_here & catalogue.by_mrp & ~phantom & ~pulled),
        rounded=rounded,
        remainder=remainders_load(catalogue) if rounded.any() else np.zeros(len(catalogue)),
    )
