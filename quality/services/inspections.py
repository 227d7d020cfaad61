"""Deciding on a delivery, and on what was rejected of it."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact
from common.methods.errors import Conflict, Refused
from common.methods.wording import dated
from common.models import Company, User
from common.models.roles import BUYERS, INSPECTORS, require_role
from common.services.audit import audit
from inventory.models import Hold, InspectionWaiver
from inventory.selectors.access import require_location
from inventory.services.holds import hold_end, hold_part
from inventory.services.ledger import lock_stock
from inventory.services.orders import audit_order
from inventory.services.quarantine import line_reopen
from inventory.services.stopping import hold_record
from quality.models import Disposition, Inspection, Nonconformance
from quality.selectors.inspections import line_of, sampling_for, severity_of
from quality.services.changes import lock_quality

Kind = Disposition.Kind
ENDS_AS = {Kind.RETURN: Hold.Status.RETURNED, Kind.SCRAP: Hold.Status.SCRAPPED, Kind.USE_AS_IS: Hold.Status.RELEASED}


def _lock() -> None:
    # In the order in which an alert's hold takes them.
    lock_quality()
    lock_stock()


@transaction.atomic
def inspection_record(
    *,
    user: User | None,
    hold: Hold,
    defectives: int,
    sample_size: int | None = None,
    reject: bool = False,
    note: str = "",
) -> Inspection:
    """The plan decides. An inspector may `reject` for another cause, but cannot pass what the plan fails.

    Without a plan, a lot passes if nothing is found. The defectives of a lot that passes stay held.
    """
    require_role(user, INSPECTORS, "inspect deliveries")
    require_location(user, hold.item_location.location_id)
    _lock()
    hold = Hold.objects.get(pk=hold.pk)
    if hold.status != Hold.Status.HELD or hold.ready_on is None:
        raise Conflict("This delivery no longer awaits inspection. Reload the page to see what was decided.")
    sampling, line, where = sampling_for(hold), line_of(hold), hold.item_location
    plan = sampling.plan
    if (sample_size := plan.sample if sample_size is None and plan else sample_size) is None:
        raise Refused(f"{where.item} has no sampling plan, so say how many were inspected.")
    if not defectives <= sample_size < hold.quantity + 1:
        raise Refused(f"Inspect at most the {exact(hold.quantity)} that came, and find no more defective than that.")
    accepted = not reject and defectives <= (plan.accept if plan else 0)
    if accepted and sample_size < (least := plan.sample if plan else 1):
        raise Refused(f"To accept this lot, inspect at least {least:,}.")
    if (defectives or not accepted) and not note.strip():
        raise Refused("Say what is wrong with it.")
    inspection = Inspection.objects.create(
        hold=hold,
        item_location=where,
        vendor_id=line.order.vendor_id or 0,
        quantity=hold.quantity,
        severity=sampling.severity,
        sample_size=sample_size,
        accept_number=plan.accept if plan else None,
        defectives=defectives,
        accepted=accepted,
        repeat=Inspection.objects.filter(hold__receipt=hold.receipt_id).exists(),
        note=note.strip(),
        user=user,
    )
    lot = f", lot {hold.lot}" * bool(hold.lot)
    words = f"{'Accepted' if accepted else 'Rejected'} {exact(hold.quantity)} {where.item}{lot}"
    audit_order(user, "inspect", [line], f"{words}: {defectives:,} of {sample_size:,} defective. {note}".strip())
    bad = min(Decimal(defectives), hold.quantity) if accepted else hold.quantity
    if good := hold.quantity - bad:
        hold_end(user, hold, Hold.Status.RELEASED, good, "Passed inspection")
    if bad:
        hold.ready_on = None
        hold.save(update_fields=["ready_on"])
        Nonconformance.objects.create(inspection=inspection, hold=hold, quantity=bad)
    if not inspection.repeat:
        skipping = severity_of(where.item, inspection.vendor_id, sampling.stored) == Inspection.Severity.SKIPPING
        skips = {"receipts": sampling.stored.skip if skipping and sampling.stored else 0}
        InspectionWaiver.objects.update_or_create(item=where.item, vendor_id=inspection.vendor_id, defaults=skips)
    return inspection


def _claim(user: User | None, found: Nonconformance, version: int | None) -> Nonconformance:
    require_location(user, found.inspection.item_location.location_id)
    _lock()
    found = Nonconformance.objects.get(pk=found.pk)
    if found.closed_at:
        raise Conflict(f"{found} was closed by {found.closed_by or 'Fillrate'}.")
    if version not in (None, found.version):
        raise Conflict(f"{found} has changed since you saw it. Reload the page.")
    found.version += 1
    return found


def _record(user: User | None, action: str, found: Nonconformance, summary: str) -> None:
    found.save()
    location_id = found.inspection.item_location.location_id
    audit(user, f"nonconformance.{action}", found, f"{found}: {summary}", location_id=location_id)


@transaction.atomic
def nonconformance_dispose(
    *,
    user: User | None,
    nonconformance: Nonconformance,
    kind: str,
    quantity: Decimal | None = None,
    expected_on: date | None = None,
    note: str = "",
    version: int | None = None,
) -> Disposition:
    """Decide on all that is left, or on a part. With `expected_on`, the vendor replaces what is returned or scrapped,
    and the order line opens again; without, the plan buys it anew. What is reworked is inspected again on that day.
    """
    require_role(user, INSPECTORS | BUYERS if kind == Kind.RETURN else INSPECTORS, "decide on rejected goods")
    found = _claim(user, nonconformance, version)
    left, hold = found.undecided, found.hold
    quantity = left if quantity is None else quantity
    if not 0 < quantity <= left:
        raise Refused(f"Give a quantity above zero, and at most the {exact(left)} that is still to be decided.")
    if expected_on and expected_on < timezone.localdate():
        raise Refused(f"{dated(expected_on)} has passed.")
    if kind == Kind.USE_AS_IS and (expected_on or not note.strip()):
        raise Refused("To use it as it is, give no date, and say on what grounds, or who has granted the concession.")
    if kind == Kind.REWORK:
        if expected_on is None:
            raise Refused("Say by when the rework will be done, so that the plan can count on it.")
        reworked = hold_part(hold, quantity)
        reworked.ready_on, reworked.reason = expected_on, f"Inspection after the rework of {found}"
        reworked.save()
        hold_record(user, "rework", reworked, "Sent to rework", f"{found}, expected on {dated(expected_on)}")
    elif kind == Kind.USE_AS_IS or not Company.current().erp_name:
        # Beside an ERP the goods are posted out there, and their hold ends when its stock no longer lists them.
        hold_end(user, hold, ENDS_AS[Kind(kind)], quantity, f"{found}. {note}".strip())
        if expected_on:
            line_reopen(user, line_of(hold), quantity, expected_on)
    disposition = found.dispositions.create(kind=kind, quantity=quantity, expected_on=expected_on, note=note, user=user)
    _record(user, "dispose", found, f"{disposition}, {exact(quantity)}. {note}".strip())
    return disposition


@transaction.atomic
def nonconformance_correct(
    *, user: User | None, nonconformance: Nonconformance, close: bool = False, version: int | None = None, **values: Any
) -> Nonconformance:
    """Record the root cause and the corrective action, with who acts and by when."""
    require_role(
        user, INSPECTORS if close else INSPECTORS | BUYERS, "close this" if close else "record corrective action"
    )
    found = _claim(user, nonconformance, version)
    vars(found).update(values)
    if close:
        if found.undecided:
            raise Refused(f"First decide what is to become of the {exact(found.undecided)} that is still held.")
        if not (found.cause.strip() and found.action.strip()):
            raise Refused("Closing takes a root cause and a corrective action.")
        found.closed_at, found.closed_by = timezone.now(), user
    words = f"{'Closed. ' * close}Cause: {found.cause or 'not yet known'}. Action: {found.action or 'not yet agreed'}"
    _record(user, "close" if close else "correct", found, words)
    return found
