"""Whose target each item-location's is: its own, its service group's, or its category's, class's or company's."""

from dataclasses import replace
from datetime import date

import numpy as np
from django.db.models import FloatField, Sum
from django.db.models.functions import Coalesce

from common.methods.arrays import Bools, Floats, Ints, Texts, locate
from common.methods.months import add_months
from common.selectors.bulk import raw_columns
from inventory.models import Demand, ServiceGroup
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.narrowing import only
from inventory.selectors.settings import Inheritance
from replenishment.methods.circumstances import Circumstances
from replenishment.methods.promise import by_target
from replenishment.methods.sharing import Goals, usual_floor

#: An inherited target that fewer rows have is met by each on its own: so few have little to trade.
FEWEST_TOGETHER = 5


def service_groups(catalogue: Catalogue) -> list[tuple[ServiceGroup, Bools]]:
    """Each with its rows. A target that is typed on a row takes it out of its group."""
    if not catalogue.service_group_id.any():
        return []
    groups = ServiceGroup.objects.filter(active=True)
    return [(group, (catalogue.service_group_id == group.pk) & ~catalogue.own_target) for group in groups]


def may_share(catalogue: Catalogue, given: Circumstances) -> Bools:
    return by_target(given) & ~catalogue.own_target


def supplies_others(catalogue: Catalogue) -> Bools:
    return np.isin(np.arange(len(catalogue)), catalogue.source_row)


def _typical_where_unknown(values: Floats, rows: Bools) -> Floats:
    known = values[rows & (values > 0)]
    return np.where(values > 0, values, np.median(known) if len(known) else 1)


def _lines_a_unit(catalogue: Catalogue, as_of: date) -> Floats:
    """Over the last two years. A row of demand that does not give its lines counts as one."""
    sold = only(Demand.objects.filter(date__range=(add_months(as_of, -24), as_of), quantity__gt=0), catalogue)
    sums = {"count": Sum(Coalesce("lines", 1)), "units": Sum("quantity", output_field=FloatField())}
    ids, count, units = raw_columns(sold.values("item_location_id").annotate(**sums), "item_location_id", *sums)
    found, row = np.zeros(len(catalogue) + 1), catalogue.rows_of(ids)
    found[row] = np.array(count, float) / np.array(units, float)
    return found[:-1]


def with_priced_group(
    goals: Goals, catalogue: Catalogue, as_of: date, rows: Bools, measure: str, floor: float
) -> Goals:
    """These rows as one more group, in which stock counts by its cost."""
    worth = np.ones(len(catalogue))
    if measure == ServiceGroup.Measure.LINES:
        worth = _lines_a_unit(catalogue, as_of)
    elif measure == ServiceGroup.Measure.VALUE:
        worth = np.where(catalogue.unit_price > 0, catalogue.unit_price, catalogue.unit_cost)
    return Goals(
        group=np.where(rows, goals.group.max(initial=-1) + 1, goals.group),
        floor=np.where(rows, floor, goals.floor),
        worth=np.where(rows, _typical_where_unknown(worth, rows), goals.worth),
        cost=np.where(rows, _typical_where_unknown(catalogue.unit_cost, rows), goals.cost),
    )


def _origins(category: Texts, abc_class: Texts) -> Ints:
    """A number for each place that targets are inherited from."""
    inheritance, pairs = Inheritance(), list(zip(category, abc_class, strict=True))
    origin = {pair: inheritance.inherited("service_target", *pair).origin.casefold() for pair in set(pairs)}
    numbers = {name: number for number, name in enumerate(sorted(set(origin.values())))}
    return np.array([numbers[origin[pair]] for pair in pairs], np.int64)


def goals_load(catalogue: Catalogue, given: Circumstances, as_of: date) -> Goals:
    free, ones = may_share(catalogue, given), np.ones(len(catalogue))
    groups = [(group, rows & free) for group, rows in service_groups(catalogue)]
    # Unless someone puts them in a group, those that others draw on keep their own target: their shortages pass on.
    inherits = free & ~catalogue.by_mrp & ~supplies_others(catalogue) & ~np.any([rows for _, rows in groups], axis=0)
    origin = _origins(catalogue.category, catalogue.abc_class)
    numbers, counts = np.unique(origin[inherits], return_counts=True)
    together = inherits & (locate(origin, numbers[counts >= FEWEST_TOGETHER]) >= 0)
    goals = Goals(np.where(together, origin, -1), usual_floor(given.settings.service_target), ones, ones)
    for group, rows in groups:
        goals = with_priced_group(goals, catalogue, as_of, rows, group.measure, float(group.floor or 0))
    return goals


def each_alone(goals: Goals) -> Goals:
    return replace(goals, group=np.full(len(goals), -1), worth=np.ones(len(goals)))
