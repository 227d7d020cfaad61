"""The catalogue as plans see it: with stocking rules and vendors' joint reviews applied."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
from django.db import transaction
from django.db.models import Min, Q, Sum
from django.db.models.functions import Coalesce

from common.bulk import raw_rows
from common.methods.arrays import Floats, locate
from common.methods.months import add_months
from common.models import Company, User
from common.roles import MANAGERS
from common.services.audit import audit
from inventory.access import require_whole_company
from inventory.catalogue import Catalogue, load_catalogue
from inventory.models import Demand, Location
from inventory.positions import only
from replenishment.methods.network import stocked_where
from replenishment.models import StockingRules

USUAL_TRANSFER_DAYS = 3


def transfer_days(sender: Location, receiver: Location) -> int:
    known = [days for days in (receiver.transfer_days, sender.transfer_days) if days is not None]
    return known[0] if known else USUAL_TRANSFER_DAYS


def yearly_lines(catalogue: Catalogue, as_of: date) -> Floats:
    """Order lines in the last twelve complete months, scaled up for a shorter history; NaN without any history.

    A demand row that does not give its lines counts as one.
    """
    recent = Q(date__gte=add_months(as_of, -12), quantity__gt=0)
    rows = only(Demand.objects.filter(date__lt=add_months(as_of, 0)), catalogue).values_list("item_location_id")
    found = raw_rows(rows.annotate(n=Sum(Coalesce("lines", 1), filter=recent, default=0), first=Min("date")))
    lines = np.full(len(catalogue), np.nan)
    if found:
        ids, counts, first = zip(*found, strict=True)
        months = (np.datetime64(as_of, "M") - np.array(first, "datetime64[M]")).astype(float)
        row = catalogue.rows_of(ids)
        lines[row[row >= 0]] = (np.array(counts, float) * 12 / np.minimum(months, 12))[row >= 0]
    return lines


def _with_rules(catalogue: Catalogue, rules: StockingRules, as_of: date) -> Catalogue:
    lines, at_master = yearly_lines(catalogue, as_of), catalogue.location_id == rules.master_id
    item = np.unique(catalogue.item_id, return_inverse=True)[1]
    anywhere, here = stocked_where(item, np.nan_to_num(lines), at_master, rules.rules)
    # Rules cannot judge a new item, a component, or a location that keeps stock for its branches.
    judged = (np.bincount(item, np.isfinite(lines))[item] > 0) & ~catalogue.by_mrp
    supplies = np.isin(np.arange(len(catalogue)), catalogue.source_row)
    stocked = ~judged | here | (supplies & anywhere)
    masters = np.flatnonzero(at_master)[np.argsort(catalogue.item_id[at_master])]
    master_row = np.append(masters, -1)[locate(catalogue.item_id, catalogue.item_id[masters])]
    served = ~stocked & anywhere & (catalogue.source_id == 0) & (master_row >= 0)
    days = {place.pk: transfer_days(rules.master, place) for place in Location.objects.all()}
    bought = ("vendor_id", "minimum", "maximum", "multiple", "joint_review_days")
    unbought: dict[str, Any] = {name: np.where(served, 0, getattr(catalogue, name)) for name in bought}
    return replace(
        catalogue,
        stocked=stocked,
        source_id=np.where(served, rules.master_id, catalogue.source_id),
        source_row=np.where(served, master_row, catalogue.source_row),
        lead_time_days=np.where(served, [days[pk] for pk in catalogue.location_id.tolist()], catalogue.lead_time_days),
        **unbought,
    )


def planning_catalogue(as_of: date, items: Collection[int] | None = None) -> Catalogue:
    catalogue = load_catalogue(items)
    rules = StockingRules.objects.select_related("master").filter(master__active=True).first()
    if rules and len(catalogue):
        catalogue = _with_rules(catalogue, rules, as_of)
    # Under a joint review every item is topped up each time, so it has no lot of its own.
    joint, settings = catalogue.joint_review_days > 0, catalogue.settings
    reviewed = {
        "review_days": np.where(joint, catalogue.joint_review_days, settings["review_days"]),
        "order_cost": np.where(joint, 0, settings["order_cost"]),
    }
    return replace(catalogue, settings=settings | reviewed)


@transaction.atomic
def stocking_rules_set(*, user: User | None, enabled: bool, **rules: Any) -> None:
    """Switch the rules on, with a master location and the three line counts, or off."""
    require_whole_company(user, MANAGERS, "change the stocking rules")
    StockingRules.objects.all().delete()
    summary = "Switched stocking rules off"
    if enabled:
        on = StockingRules.objects.create(**rules)
        summary = (
            f"Set stocking rules: {on.lines_to_stock} lines a year to stock, {on.lines_to_distribute} to stock "
            f"beyond {on.master}, {on.lines_at_location} at a location"
        )
    audit(user, "stocking_rules.set", Company.current(), summary)
