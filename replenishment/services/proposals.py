"""What a buyer does to proposals short of approving them."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from common.methods.amounts import exact
from common.methods.batches import batches
from common.methods.errors import Conflict, Refused
from common.methods.wording import counted, dated
from common.models import AuditEntry, Company, User
from common.models.roles import BUYERS, MANAGERS, PLANNERS, require_role
from common.services.audit import audit_entry
from common.services.bulk import update_objects
from inventory.models import ItemLocation, Location, Vendor
from inventory.models.base import MasterData
from inventory.selectors.access import require_location
from inventory.selectors.prices import PriceList
from inventory.selectors.vendor_days import VendorDays
from inventory.services.ledger import lock_stock
from replenishment.methods.needs import Step
from replenishment.models import Proposal
from replenishment.planning.grounds import Judge
from replenishment.planning.pricing import reprice
from replenishment.planning.situation import situation_of
from replenishment.selectors.places import transfer_days
from replenishment.selectors.proposals import RELATED


def decision(user: User | None, action: str, line: Proposal, summary: str, **details: object) -> AuditEntry:
    """The unsaved audit entry for one decision on a line."""
    location_id = line.item_location.location_id
    return audit_entry(user, f"proposal.{action}", line, summary, location_id=location_id, **details)


def proposals_claim(user: User | None, versions: Mapping[int, int]) -> list[Proposal]:
    """Lock and return the lines, by id, provided that each is undecided and still at the version the person saw."""
    if not versions:
        raise Refused("Choose at least one line.")
    lock_stock()
    found = Proposal.objects.select_related(*RELATED).defer("working")
    lines = [line for batch in batches(sorted(versions)) for line in found.filter(pk__in=batch)]
    for line in lines:
        require_location(user, line.item_location.location_id)
    stale = [f"Line {pk} is no longer proposed." for pk in sorted(versions.keys() - {line.pk for line in lines})]
    money = Company.current().money
    for line in lines:
        if not line.pending:
            when = timezone.localtime(line.decided_at)
            decided = f"{line.status} by {line.decided_by or 'Fillrate'}"
            stale.append(f"{line.item_location} was already {decided} on {dated(when)} at {when:%H:%M}.")
        elif line.version != versions[line.pk]:
            stale.append(
                f"{line.item_location} changed since you saw it: it is now {line.status}, for {exact(line.quantity)} "
                f"worth {money(line.value)} (version {line.version})."
            )
    if stale:
        more = f" {counted(len(stale) - 5, 'more line')} changed too." if len(stale) > 5 else ""
        raise Conflict(f"{' '.join(stale[:5])}{more} Nothing was saved.")
    return lines


def _require_quantity(quantity: Decimal) -> None:
    if quantity <= 0:
        raise Refused("The quantity must be above zero. To order nothing, reject the line.")


def _require_active(*records: MasterData | None) -> None:
    for record in records:
        if record is not None and not record.active:
            raise Refused(f"{record} is retired.")


def mark_edited(line: Proposal, user: User | None) -> None:
    """A buyer who changes an escalated line takes it back, and the limit is checked afresh on approval."""
    line.edited, line.version = True, line.version + 1
    if user is not None and (user.role not in MANAGERS or user == line.escalated_by):
        line.status, line.escalated_by = Proposal.Status.OPEN, None


@transaction.atomic
def proposal_edit(
    *,
    user: User,
    proposal_id: int,
    version: int,
    quantity: Decimal | None = None,
    vendor: Vendor | None = None,
    unit_cost: Decimal | None = None,
) -> Proposal:
    """Change a line's quantity or vendor. Where master data has no price, one in the vendor's currency is typed."""
    require_role(user, BUYERS, "change proposals")
    (line,) = proposals_claim(user, {proposal_id: version})
    item_id = line.item_location.item_id
    prices = PriceList([item_id])
    before = {"quantity": line.quantity, "vendor": line.vendor and line.vendor.code, "unit_cost": line.price}
    if line.kind != Proposal.Kind.BUY and (vendor or unit_cost):
        raise Refused("Only a buy has a vendor and a price.")
    if quantity is not None:
        _require_quantity(quantity)
        line.quantity = quantity
    vendor_days = VendorDays(timezone.localdate())
    arrival, known_price = vendor_days.arrival(line.vendor_id, line.lead_time_days), line.price
    if vendor is not None and vendor != line.vendor:
        _require_active(vendor)
        if line.vendor:
            line.unit_cost = line.vendor_price = None
        line.vendor = vendor
    if unit_cost is not None and unit_cost != known_price:
        if prices.quoted(item_id, line.vendor_id, line.quantity):
            raise Refused("This line's price comes from master data. An admin can change it there.")
        _type_price(line, unit_cost, prices)
    reprice(line, item_id, prices)
    if line.origin != Proposal.Origin.MRP or line.due_on <= arrival:
        line.due_on += vendor_days.arrival(line.vendor_id, line.lead_time_days) - arrival
    after = {"quantity": line.quantity, "vendor": line.vendor and line.vendor.code, "unit_cost": line.price}
    changes = [
        f"{name.replace('_', ' ')} from {_shown(before[name])} to {_shown(after[name])}"
        for name in before
        if before[name] != after[name]
    ]
    mark_edited(line, user)
    line.save()
    summary = f"Changed {line.item_location}: {', '.join(changes) or 'kept as it is'}"
    decision(user, "edit", line, summary, before=before, after=after).save()
    return line


def _type_price(line: Proposal, price: Decimal | None, prices: PriceList) -> None:
    line.currency = prices.terms(line.item_location.item_id, line.vendor_id).currency
    line.unit_cost = line.vendor_price = price


def _shown(value: object) -> str:
    return exact(value) if isinstance(value, Decimal) else str(value or "none")


@transaction.atomic
def proposals_reject(*, user: User, versions: Mapping[int, int], reason: str, until: date) -> list[Proposal]:
    """Reject lines. Runs do not propose them again before `until`."""
    require_role(user, BUYERS, "reject proposals")
    if not reason.strip():
        raise Refused("Give a reason for rejecting.")
    if until < timezone.localdate():
        raise Refused(f"{dated(until)} has passed. Choose the day on which the line may come back.")
    lines, now = proposals_claim(user, versions), timezone.now()
    for line in lines:
        line.status, line.version = Proposal.Status.REJECTED, line.version + 1
        line.decided_by, line.decided_at, line.reason, line.away_until = user, now, reason.strip(), until
    update_objects(lines, ["status", "version", "decided_by", "decided_at", "reason", "away_until"])
    AuditEntry.objects.bulk_create(
        decision(user, "reject", line, f"Rejected {line.item_location} until {dated(until)}: {line.reason}")
        for line in lines
    )
    return lines


@transaction.atomic
def proposal_add(
    *,
    user: User,
    item_location: ItemLocation,
    quantity: Decimal,
    vendor: Vendor | None = None,
    source: Location | None = None,
    unit_cost: Decimal | None = None,
    working: Sequence[Step] = (),
) -> Proposal:
    """Add a buy, or with `source` a transfer. With a `working` it is the result of a calculation, which
    schedulers may add too. Either way it takes the same approval as any other line.
    """
    require_role(user, PLANNERS if working else BUYERS, "add proposals")
    require_location(user, item_location.location_id)
    _require_quantity(quantity)
    _require_active(item_location.item, item_location.location, item_location, vendor, source)
    if vendor and source:
        raise Refused("Name a vendor or a sending location, not both.")
    if source == item_location.location:
        raise Refused(f"{source} cannot send stock to itself.")
    if source and not ItemLocation.objects.filter(item_id=item_location.item_id, location=source).exists():
        raise Refused(f"{item_location.item} is not kept at {source}.")
    lock_stock()
    today = timezone.localdate()
    prices, now = PriceList([item_location.item_id]), situation_of([item_location.item_id], today)
    row = int(now.catalogue.rows_of([item_location.pk])[0])
    usual_id = (row >= 0 and int(now.catalogue.vendor_id[row])) or prices.usual(item_location.item_id).vendor_id
    steps = working or [Step("Quantity", exact(quantity), f"Added by hand by {user}.")]
    line = Proposal(
        kind=Proposal.Kind.TRANSFER if source else Proposal.Kind.BUY,
        origin=Proposal.Origin.CALCULATION if working else Proposal.Origin.MANUAL,
        item_location=item_location,
        vendor_id=None if source else vendor.pk if vendor else usual_id,
        source=source,
        quantity=quantity,
        suggested_quantity=quantity,
        lead_time_days=transfer_days(source, item_location.location) if source else 0,
        working=[step.stored() for step in steps],
    )
    if row >= 0:
        Judge(now, [row]).judge(row, line)
        line.runs_out_on = now.runs_out_on(row)
    if not source:
        _type_price(line, unit_cost, prices)
    reprice(line, item_location.item_id, prices)
    line.due_on = VendorDays(today).arrival(line.vendor_id, line.lead_time_days)
    line.save()
    decision(user, "add", line, f"Added a {line.kind} of {exact(quantity)} {item_location}").save()
    return line
