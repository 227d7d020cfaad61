"""Reading the published policies."""

from dataclasses import fields
from datetime import date

import numpy as np

from common.methods.months import is_current
from common.selectors.bulk import raw_columns
from inventory.models import ItemLocation
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.narrowing import only
from replenishment.methods.policy import Policies, with_overrides
from replenishment.methods.sharing import Terms
from replenishment.models import Policy

FIGURES = [field.name for field in fields(Policies) if field.name != "terms"]
TERMS = [field.name for field in fields(Terms)]


def policies_load(catalogue: Catalogue) -> Policies:
    """The published policies, lined up with the catalogue. A point or level typed since then already applies."""
    ids, *columns = raw_columns(only(Policy.objects.all(), catalogue), "item_location_id", *FIGURES, *TERMS)
    row = catalogue.rows_of(ids)
    figures = {name: np.full(len(catalogue), np.nan) for name in FIGURES} | vars(Terms.alone(len(catalogue)))
    for name, column in zip(FIGURES + TERMS, columns, strict=True):
        figures[name][row[row >= 0]] = np.array(column, float)[row >= 0]
    figures["order_point"], figures["order_level"] = with_overrides(
        figures["order_point"],
        figures["order_level"],
        catalogue.settings.order_point,
        catalogue.settings.order_level,
    )
    terms = Terms(*map(figures.pop, TERMS))
    return Policies(**figures, terms=terms)


def distant_plan(today: date) -> date | None:
    """The date of the plan in use, if that is not a current one."""
    as_of = Policy.objects.values_list("as_of", flat=True).first()
    return as_of if as_of and not is_current(as_of, today) else None


def settings_version(where: ItemLocation) -> int:
    return where.history.count()
