"""Each row's lead time, on its location's calendar."""

from datetime import date, timedelta
from decimal import Decimal

import numpy as np

from common.methods.arrays import Bools, ratio, sum_by
from inventory.methods.calendar import Calendars
from inventory.methods.timeline import SHORTEST_DAYS
from inventory.models import Item, ItemLocation, Location
from inventory.selectors.about import marked
from inventory.selectors.calendars import calendars_load
from inventory.selectors.catalogue import Catalogue, load_catalogue
from manufacturing.methods.lead_times import LeadTimes
from manufacturing.methods.mrp import last_open_days
from manufacturing.selectors.plant import phantoms
from manufacturing.selectors.routings import centres_of, daily_hours, steps_load


def lead_times_load(catalogue: Catalogue, calendars: Calendars, phantom: Bools) -> LeadTimes:
    """A step takes its hours over one machine's hours a day, and its queue and move by the clock."""
    size, work_days, unit_days = len(catalogue), catalogue.work_days.copy(), np.zeros(len(catalogue))
    routed = marked(catalogue, lambda: Item.objects.filter(lead_from_routing=True))
    if len(steps := steps_load(catalogue, rows=routed)):
        hours = {centre.pk: daily_hours(centre) / centre.machines for centre in centres_of(steps)}
        a_day, rows = np.array([hours[pk] for pk in steps.centre.tolist()]), np.unique(steps.row)
        fixed = sum_by(steps.row, ratio(steps.setup_hours, a_day) + steps.outside_days + steps.wait_hours / 24, size)
        work_days[rows] = (np.nan_to_num(work_days) + fixed)[rows]
        unit_days = sum_by(steps.row, ratio(steps.hours_per_unit, a_day), size)
    # The last calendar never closes: a phantom is never started, so nothing moves it earlier.
    is_open = np.vstack([calendars.is_open, np.ones(calendars.is_open.shape[1], bool)])
    return LeadTimes(
        days=np.where(phantom, 0, catalogue.lead_time_days).astype(np.int64),
        calendar=np.where(phantom, len(is_open) - 1, calendars.ordering),
        open_day=last_open_days(is_open),
        work_days=np.where(phantom, np.nan, work_days),
        unit_days=unit_days,
    )


def lead_times_of(catalogue: Catalogue, as_of: date) -> LeadTimes:
    calendars = calendars_load(catalogue, Location.objects.in_bulk(), as_of, SHORTEST_DAYS)
    return lead_times_load(catalogue, calendars, phantoms(catalogue))


def start_on(where: ItemLocation, due_on: date, quantity: Decimal) -> date:
    """When one order must start. That of a retired item starts on its due date."""
    catalogue = load_catalogue([where.item_id])
    if (row := catalogue.rows_of([where.pk]))[0] < 0:
        return due_on
    # A purchase is due at the dock, and its lead time runs on to the end of its inspection.
    due = catalogue.inspection_days[row]
    return due_on + timedelta(int(lead_times_of(catalogue, due_on).start_of(row, due, float(quantity))[0]))
