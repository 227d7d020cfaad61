"""Reading the published policies."""

from collections.abc import Sequence
from dataclasses import fields
from datetime import date

import numpy as np

from common.methods.months import is_current
from common.selectors.prepared import Statement, prepared
from inventory.models import ItemLocation
from inventory.selectors.about import about
from inventory.selectors.catalogue import Catalogue
from inventory.selectors.narrowing import only
from replenishment.methods.policy import Policies, with_overrides
from replenishment.methods.sharing import Terms
from replenishment.models import Policy

FIGURES = [field.name for field in fields(Policies) if field.name != "terms"]
TERMS = [field.name for field in fields(Terms)]


def policies_load(catalogue: Catalogue, wanted: Sequence[str] = ()) -> Policies:
    """The published policies, lined up with the catalogue. A point or level typed since then already applies.

    With `wanted`, only those figures are read, and the others are as for a row without a policy.
    """
    if wanted:
        ids, *columns = Statement.of(only(Policy.objects.values_list("pk", *wanted), catalogue)).numbers()
    else:
        ids, *columns = about(catalogue, lambda: Policy.objects.values_list("pk", *FIGURES, *TERMS)).raw_columns()
    row = catalogue.rows_of(ids)
    figures = {name: np.full(len(catalogue), np.nan) for name in FIGURES} | vars(Terms.alone(len(catalogue)))
    for name, column in zip(wanted or FIGURES + TERMS, columns, strict=True):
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
    as_of = prepared(lambda: Policy.objects.order_by("pk").values_list("as_of", flat=True)[:1]).first()
    return as_of if as_of and not is_current(as_of, today) else None


def settings_version(where: ItemLocation) -> int:
    return where.history.count()
