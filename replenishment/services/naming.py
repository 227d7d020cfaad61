"""Naming a vendor for many lines at once."""

from collections.abc import Mapping
from datetime import timedelta

from django.db import transaction

from common.methods.errors import Forbidden, Refused
from common.models import AuditEntry, User
from common.models.roles import ADMINS, BUYERS, require_role
from common.services.audit import audit
from common.services.bulk import history_record, insert_objects, update_objects
from inventory.models import Vendor, VendorItem
from inventory.selectors.prices import PriceList
from replenishment.models import Proposal
from replenishment.planning.pricing import PRICED, reprice
from replenishment.services.proposals import decision, mark_edited, proposals_claim


def may_add_vendors(user: User) -> bool:
    """A limit is for each vendor, so whoever has one could pass it by making vendors up."""
    return user.role in ADMINS or (user.approval_limit is None and not user.limited)


def _vendor(user: User, name: str, *, add: bool) -> Vendor:
    by_code = Vendor.objects.filter(code__iexact=name)
    found = list(by_code or Vendor.objects.filter(name__iexact=name, active=True)[:2])
    if len(found) > 1:
        raise Refused(f"Two vendors are called {name}. Give the code: {found[0].code} or {found[1].code}.")
    if found and not found[0].active:
        raise Refused(f"{found[0]} is retired.")
    if found:
        return found[0]
    if not add:
        raise Refused(f"There is no vendor {name!r}. Choose one that is known, or say that it is new.")
    if not may_add_vendors(user):
        raise Forbidden(f"There is no vendor {name!r}. Ask an admin to add it.")
    vendor = Vendor.objects.create(code=name, name=name)
    audit(user, "vendor.add", vendor, f"Added the vendor {name}")
    return vendor


@transaction.atomic
def proposals_name_vendor(
    *, user: User, versions: Mapping[int, int], vendor: str, add: bool = False, lead_time_days: int | None = None
) -> list[Proposal]:
    """`vendor` is a code or a name; with `add`, one that is not known is made.

    It becomes the vendor of those items that have none, with that lead time, so that later plans name it too. For
    the others only the line changes, and plans leave that line alone.
    """
    require_role(user, BUYERS, "change proposals")
    lines = proposals_claim(user, versions)
    if other := next((line for line in lines if line.kind != Proposal.Kind.BUY), None):
        raise Refused(f"{other.item_location} is not a buy, so it has no vendor.")
    named, items = _vendor(user, vendor.strip(), add=add), {line.item_location.item_id for line in lines}
    before, retired = PriceList(items), set(named.terms.values_list("item", flat=True))
    first = {item for item in items - retired if not before.offers(item)}
    insert_objects(
        terms := [VendorItem(vendor=named, item_id=item, lead_time_days=lead_time_days) for item in sorted(first)]
    )
    history_record(VendorItem, [one.pk for one in terms], user, "Named on the worklist", update=False)
    prices, entries = PriceList(items), []
    for line in lines:
        item, was, lead_time = line.item_location.item_id, line.vendor, line.lead_time_days
        if was not in (None, named):
            line.unit_cost = line.vendor_price = None
        line.vendor = named
        reprice(line, item, prices)
        if line.origin != Proposal.Origin.MRP:
            line.due_on += timedelta(line.lead_time_days - lead_time)
        edited = line.edited or item not in first
        mark_edited(line, user)
        line.edited = edited
        entries.append(
            decision(user, "edit", line, f"Changed {line.item_location}: vendor from {was or 'none'} to {named}")
        )
    update_objects(lines, [*PRICED, "vendor", "due_on", "edited", "version", "status", "escalated_by"])
    AuditEntry.objects.bulk_create(entries)
    return lines
