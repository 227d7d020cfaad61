"""Overrides, other requirements and corrections to history."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np
from django.db import transaction
from django.utils import timezone

from common.methods.amounts import LARGEST, exact, figure, to_decimal
from common.methods.arrays import Floats, ratio
from common.methods.batches import batches
from common.methods.errors import Refused
from common.methods.months import add_months, month_from_number, month_number
from common.models import AuditEntry, User
from common.models.locks import serialize
from common.models.roles import PLANNERS, require_role
from common.services.audit import audit, audit_entry
from common.services.bulk import insert_rows
from forecasting.methods.estimates import LONGEST_HISTORY
from forecasting.models import Adjustment, Forecast
from forecasting.selectors.forecasts import statistical_load
from forecasting.selectors.history import calendar_load
from forecasting.selectors.outlook import forecast_date
from forecasting.services.forecasts import LOCK
from forecasting.services.refresh import item_refresh
from forecasting.services.versions import begin_change, versions_raise
from inventory.models import ItemLocation, Location
from inventory.selectors.access import require_location, within
from inventory.selectors.catalogue import load_catalogue
from inventory.selectors.narrowing import FEW

Kind = Adjustment.Kind
FURTHEST = 60


@dataclass(frozen=True)
class Change:
    """Neither a quantity nor `stockout` takes the month's adjustment away."""

    kind: str
    month: date
    quantity: Decimal | None = None
    stockout: bool = False

    @property
    def removes(self) -> bool:
        return self.quantity is None and not self.stockout

    def __str__(self) -> str:
        value = exact(self.quantity) if self.quantity is not None else "a stock-out" if self.stockout else "removed"
        return f"{Kind(self.kind).label.lower()} for {self.month:%b %Y}: {value}"


def _check(change: Change, first: int) -> None:
    ahead, name = month_number(change.month) - first, f"{change.month:%b %Y}"
    if change.stockout and (change.kind != Kind.CORRECTION or change.quantity is not None):
        raise Refused(f"{name}: a stock-out is a correction without a quantity. Give one or the other.")
    if change.quantity is not None and not 0 <= change.quantity <= LARGEST:
        raise Refused(f"{name}: the quantity must be from 0 to {LARGEST:,}.")
    if change.kind == Kind.CORRECTION:
        if not -LONGEST_HISTORY <= ahead < 0:
            raise Refused(f"{name} cannot be corrected: only the last {LONGEST_HISTORY} complete months can.")
    elif not 0 <= ahead < FURTHEST:
        raise Refused(f"{name} is not one of the {FURTHEST} months from {month_from_number(first):%b %Y}.")


def _reason(text: str) -> str:
    if not text.strip():
        raise Refused("Give a reason, so that others know why the figures differ.")
    return text.strip()


@transaction.atomic
def adjustments_save(
    *, user: User | None, item_location: ItemLocation, version: int, changes: Sequence[Change], reason: str
) -> None:
    """Overrides and other requirements count at once. A correction makes the item's forecast again."""
    begin_change(user, item_location, version)
    if not changes:
        raise Refused("Nothing was changed.")
    first = calendar_load().month_of(forecast_date(Forecast.objects.filter(pk=item_location.pk).first()))
    for change in changes:
        _check(change, first)
        key = {"item_location": item_location, "kind": change.kind, "month": change.month.replace(day=1)}
        Adjustment.objects.filter(**key).delete()
        if not change.removes:
            Adjustment.objects.create(**key, quantity=change.quantity, reason=_reason(reason), user=user)
    summary = f"Set {'; '.join(map(str, changes))}. {reason.strip()}".strip()
    audit(user, "forecast.adjust", item_location, summary, location_id=item_location.location_id)
    if any(change.kind == Kind.CORRECTION for change in changes):
        item_refresh(item_location)


@transaction.atomic
def overrides_spread(
    *,
    user: User | None,
    category: str,
    first_month: date,
    last_month: date,
    how: str,
    reason: str,
    value: Decimal | None = None,
    location: Location | None = None,
) -> int:
    """Override a category's months, and return how many item-locations that reached.

    `how` is "percent" (of change from the statistical forecast), "total" (a month, shared in proportion to it) or
    "clear". Earlier overrides of those months are replaced.
    """
    require_role(user, PLANNERS, "change a forecast")
    serialize(LOCK)
    rows = within(ItemLocation.objects.filter(item__category__iexact=category), user, "location")
    if location:
        require_location(user, location.pk)
        rows = rows.filter(location=location)
    rows = rows.filter(active=True, item__active=True, location__active=True, forecast__isnull=False)
    members = {member.pk: member for member in rows.order_by("pk").only("item_id", "location_id")}
    if not members:
        raise Refused(f"No item of the category {category!r} has a forecast there.")
    as_of, calendar = forecast_date(Forecast.objects.get(pk=min(members))), calendar_load()
    first = calendar.month_of(as_of)
    for month in (first_month, last_month):
        _check(Change(Kind.OVERRIDE, month), first)
    months = [add_months(first_month, at) for at in range(month_number(last_month) - month_number(first_month) + 1)]
    if not months:
        raise Refused("The last month is before the first.")
    for batch in batches(members):
        Adjustment.objects.filter(item_location__in=batch, kind=Kind.OVERRIDE, month__in=months).delete()
    what = "cleared"
    if how != "clear":
        items = {member.item_id for member in members.values()}
        catalogue = load_catalogue(items if len(items) <= FEW else None)
        forecasts = statistical_load(catalogue, as_of, month_number(last_month) - first + 1, calendar)
        quantities, what = _spread(forecasts.monthly[catalogue.rows_of(list(members)), -len(months) :], how, value)
        rest = Kind.OVERRIDE.value, _reason(reason), user and user.pk, timezone.localdate()
        insert_rows(
            Adjustment,
            ["item_location", "month", "quantity", "kind", "reason", "user", "made_on"],
            (
                (pk, month, to_decimal(quantity), *rest)
                for pk, row in zip(members, quantities, strict=True)
                for month, quantity in zip(months, row, strict=True)
            ),
        )
    versions_raise(members)
    summary = f"Overrides of {category}, {months[0]:%b %Y} to {months[-1]:%b %Y}: {what}. {reason.strip()}".strip()
    entries = [audit_entry(user, "forecast.spread", m, summary, location_id=m.location_id) for m in members.values()]
    AuditEntry.objects.bulk_create(entries, batch_size=2000)
    return len(members)


def _spread(statistical: Floats, how: str, value: Decimal | None) -> tuple[list[list[float]], str]:
    if value is None:
        raise Refused("Give the percentage or the monthly total.")
    if how == "percent":
        if not -100 <= value <= 1000:
            raise Refused("The percentage must be from -100 to 1,000.")
        return np.minimum(statistical * (1 + float(value) / 100), float(LARGEST)).tolist(), f"{float(value):+g}%"
    if value < 0:
        raise Refused("The monthly total cannot be negative.")
    shares = ratio(statistical, statistical.sum(axis=0), 1 / len(statistical))
    return (shares * float(value)).tolist(), f"{figure(value)} a month in all"
