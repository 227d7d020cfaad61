"""Setting up the rebuilding of an item."""

from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Q

from common.methods.amounts import exact
from common.methods.errors import Conflict, Refused
from common.models import User
from common.models.roles import SCHEDULERS, require_role
from common.services.audit import audit
from inventory.models import ItemLocation
from inventory.selectors.access import require_location
from inventory.selectors.named import item_named, location_named
from inventory.services.item_locations import item_location_ensure
from inventory.services.ledger import lock_stock
from manufacturing.models import BomLine, CorePart, KanbanLoop, Programme
from manufacturing.selectors.limits import is_made_here
from manufacturing.services.withdrawing import plan_requests_withdraw

MOST_CORES = 100_000
MOST_IN_A_CORE = 1000


def _save(user: User | None, programme: Programme, summary: str) -> None:
    if not 1 <= programme.lot_size <= MOST_CORES:
        raise Refused(f"A lot is 1 to {MOST_CORES:,} cores.")
    programme.version += bool(programme.pk)
    programme.save()
    audit(user, "programme.save", programme, summary, location_id=programme.item_location.location_id)


def _require_unused(where: ItemLocation) -> None:
    if other := Programme.objects.filter(Q(core=where) | Q(item_location=where)).first():
        raise Refused(f"{where} is already the core or the rebuilt item of {other.item}.")
    if KanbanLoop.objects.filter(item_location=where, active=True).exists():
        raise Refused(f"{where} has a kanban loop. Stop it first.")


@transaction.atomic
def programme_create(
    *, user: User | None, sku: str, core_sku: str, rebuilt_sku: str, location: str, **values: Any
) -> Programme:
    require_role(user, SCHEDULERS, "set up rebuilding")
    require_location(user, location_named(location).pk)
    lock_stock()
    item = item_named(sku)
    core, rebuilt = (item_location_ensure(code, location) for code in (core_sku, rebuilt_sku))
    if len({item.pk, core.item_id, rebuilt.item_id}) < 3:
        raise Refused("The returned item, its core and the rebuilt item must be three different items.")
    if not is_made_here(rebuilt):
        raise Refused(f"{rebuilt.item} must be a made item, and {rebuilt.location} not supplied by another location.")
    if Programme.objects.filter(item=item).exists():
        raise Refused(f"{item} is set up for rebuilding already.")
    for where in (core, rebuilt):
        _require_unused(where)
        plan_requests_withdraw(where)
    if BomLine.objects.filter(parent=rebuilt.item, component=core.item).exists():
        raise Refused(f"Take {core.item} out of the bill of {rebuilt.item}, or each unit would use two cores.")
    programme = Programme(item=item, core=core, item_location=rebuilt, **values)
    _save(user, programme, f"Set up the rebuilding of {item} as {rebuilt}")
    return programme


def _claim(user: User | None, programme: Programme, version: int | None) -> Programme:
    require_role(user, SCHEDULERS, "set up rebuilding")
    require_location(user, programme.item_location.location_id)
    lock_stock()
    programme = Programme.objects.get(pk=programme.pk)
    if version not in (None, programme.version):
        raise Conflict(
            f"The set-up for {programme.item} changed since you saw it. Reload to see it; nothing was saved."
        )
    return programme


@transaction.atomic
def programme_change(*, user: User | None, programme: Programme, version: int | None = None, **values: Any) -> None:
    programme = _claim(user, programme, version)
    vars(programme).update(values)
    _save(user, programme, f"Set lots of {programme.lot_size:,}, and {exact(programme.safety_months)} months of safety")


@transaction.atomic
def core_part_set(
    *,
    user: User | None,
    programme: Programme,
    sku: str,
    quantity: int,
    as_is: Decimal = Decimal(0),
    rework: Decimal = Decimal(0),
    safety_stock: Decimal = Decimal(0),
    version: int | None = None,
) -> None:
    """Add a part or change it. A quantity of 0 takes it out."""
    programme = _claim(user, programme, version)
    where = item_location_ensure(sku, programme.item_location.location.code)
    if not quantity:
        if not programme.parts.filter(item_location=where).delete()[0]:
            raise Refused(f"{where.item} is not one of the parts. To add it, give a quantity above zero.")
        return _save(user, programme, f"Took out {where.item}")
    if where.item_id in (programme.item_id, programme.core.item_id, programme.item_location.item_id):
        raise Refused(f"{where.item} cannot be a part of itself.")
    if where.item.phantom:
        raise Refused(f"{where.item} is a phantom. Add its components instead.")
    if BomLine.objects.filter(parent=programme.item_location.item, component=where.item).exists():
        raise Refused(f"{where.item} is in the bill of {programme.item_location.item}, so every unit gets a new one.")
    if as_is + rework > 1:
        raise Refused("The two shares are fractions, and together at most 1: 0.2 is 20%.")
    if quantity > MOST_IN_A_CORE:
        raise Refused(f"A core holds at most {MOST_IN_A_CORE:,} of a part.")
    values = {"quantity": quantity, "as_is": as_is, "rework": rework, "safety_stock": safety_stock}
    CorePart.objects.update_or_create(programme=programme, item_location=where, defaults=values)
    _save(user, programme, f"Set {quantity} of {where.item}: {exact(as_is)} good as is, {exact(rework)} after rework")
