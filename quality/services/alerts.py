"""Alerts, and the holds that come of them."""

from collections.abc import Sequence
from decimal import Decimal

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from common.methods.errors import Conflict, Refused
from common.models import User
from common.models.roles import INSPECTORS
from common.services.audit import audit
from common.services.broker import task_send
from inventory.models import Hold
from inventory.selectors.named import item_location_named
from inventory.selectors.shelves import lot_if_any
from inventory.services.holds import hold_close, hold_place, lot_hold
from quality.models import Alert, Cause, Study
from quality.selectors.points import Point, findings
from quality.services.changes import begin_change


def alerts_open(study: Study, points: Sequence[Point]) -> list[Alert]:
    """Open one for each point, and send one e-mail for them all once they are committed."""
    characteristic = study.characteristic
    alerts = Alert.objects.bulk_create(
        Alert(
            characteristic=characteristic,
            subgroup_id=point.id,
            findings=findings(study, point),
            out_of_specification=bool(point.outside),
        )
        for point in points
    )
    if alerts and settings.EMAIL_CONFIGURED:
        # A worker sends it: a slow or dead mail server must not hold up the inspector.
        transaction.on_commit(
            lambda: task_send("quality.tasks.send_alerts", [alert.pk for alert in alerts]), robust=True
        )
    return alerts


@transaction.atomic
def alert_close(
    *, user: User | None, alert: Alert, cause: str, action: str, cause_detail: str = "", earlier: bool = False
) -> Alert:
    """With `earlier`, the characteristic's older open alerts are closed in the same words."""
    characteristic = alert.characteristic
    begin_change(user, INSPECTORS, "close alerts", characteristic)
    alert = Alert.objects.get(pk=alert.pk)
    if alert.closed_at:
        raise Conflict(f"{alert} was already closed by {alert.closed_by or 'Fillrate'}: {alert.action}")
    if cause not in Cause.values or not action.strip():
        raise Refused("Closing an alert takes a cause and the action taken.")
    if cause == Cause.OTHER and not cause_detail.strip():
        raise Refused("Say what the other cause was.")
    for each in characteristic.alerts.filter(closed_at=None, **{"pk__lte" if earlier else "pk": alert.pk}):
        each.cause, each.cause_detail, each.action = cause, cause_detail, action
        each.closed_at, each.closed_by = timezone.now(), user
        each.save()
        summary = f"Closed. {Cause(cause).label}: {action}"
        audit(user, "alert.close", each, summary, location_id=characteristic.location_id)
    alert.refresh_from_db()
    return alert


@transaction.atomic
def alert_hold(
    *,
    user: User | None,
    alert: Alert,
    location: str = "",
    quantity: Decimal | None = None,
    lot: str = "",
    version: int | None = None,
) -> Hold:
    """A lot that the ledger knows is held whole, wherever it is; other stock by its location and quantity.

    `version` is the alert's, and keeps a second tap from holding twice.
    """
    characteristic = alert.characteristic
    begin_change(user, INSPECTORS, "hold stock", characteristic)
    alert = Alert.objects.get(pk=alert.pk)
    if version not in (None, alert.version):
        raise Conflict("Stock has just been held for this alert. Reload the page to see it before you hold more.")
    if characteristic.item is None:
        raise Refused(f"{characteristic} names no item, so there is no stock to hold.")
    reason = f"{alert} on {characteristic}, subgroup {alert.subgroup.label}"
    if known := lot_if_any(characteristic.item, lot):
        holds = lot_hold(user=user, lot=known, reason=reason)
        if not holds:
            raise Refused(
                f"None of lot {known} is free on a shelf. Hold it on its own page, which shows where it went."
            )
    elif location and quantity is not None:
        where = item_location_named(characteristic.item.sku, location)
        holds = [hold_place(user=user, item_location=where, quantity=quantity, lot=lot, reason=reason)]
    else:
        raise Refused(f"Name a lot of {characteristic.item} that is in stock, or give a location and a quantity.")
    alert.holds.add(*holds)
    alert.version += 1
    alert.save()
    return min(holds, key=lambda hold: hold.item_location.location.code.upper() != location.upper())


@transaction.atomic
def hold_decide(
    *,
    user: User | None,
    hold: Hold,
    scrap: bool,
    quantity: Decimal | None = None,
    held: Decimal | None = None,
    note: str = "",
) -> Hold:
    """Release or scrap. A part that is split off stays with the alert."""
    closed = hold_close(user=user, hold=hold, scrap=scrap, quantity=quantity, held=held, note=note)
    closed.alerts.add(*hold.alerts.all())
    return closed
