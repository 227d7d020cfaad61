"""Changing planning settings, for one item-location or a group."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from common.methods.amounts import exact, to_decimal
from common.methods.batches import batches
from common.methods.errors import Conflict, Refused
from common.methods.wording import counted
from common.models import Company, User
from common.models.roles import MANAGERS, PLANNERS, require_role
from common.selectors.bulk import listed
from common.services.audit import audit
from common.services.bulk import history_record
from inventory.methods.settings import DEFAULTS, OVERRIDES
from inventory.models import ItemLocation, ServiceGroup
from inventory.selectors.access import require_location, require_whole_company
from inventory.selectors.catalogue import load_catalogue
from inventory.selectors.settings import settings_for
from inventory.services.ledger import lock_stock
from replenishment.selectors.groups import group_rows
from replenishment.selectors.policies import settings_version

EDITABLE = [name for name in [*DEFAULTS, *OVERRIDES, "service_group", "insurance"] if name != "forecast_method"]
#: A method, and the setting that it cannot do without.
NEEDS = {
    "service_method": (["months_of_supply", "lagrange", "stockout_cost"], "service_parameter"),
    "quantity_method": (["months_in_buy", "production_lot", "fixed"], "quantity_parameter"),
    "lot_rule": (["fixed_quantity", "periodic", "order_up_to"], "lot_size"),
}


@transaction.atomic
def settings_change(*, user: User, where: ItemLocation, version: int, **values: Any) -> None:
    require_role(user, PLANNERS, "change planning settings")
    require_location(user, where.location_id)
    if (values.get("review_days") or 0) > 3650:
        raise Refused("Review days must be at most 3,650.")
    lock_stock()
    where = ItemLocation.objects.get(pk=where.pk)
    changed = {name: value for name, value in values.items() if getattr(where, name) != value}
    if version != settings_version(where):
        stored = ", ".join(f"{name} is {getattr(where, name) or 'empty'}" for name in changed)
        raise Conflict(f"Someone changed these settings since you opened them: {stored}. Nothing was saved.")
    vars(where).update(changed)
    try:
        where.validate_constraints()
    except ValidationError as error:
        raise Refused(" ".join(error.messages)) from error
    resolved = settings_for(where)
    for name, (methods, needed) in NEEDS.items():
        if resolved[name].value in methods and resolved[needed].value is None:
            raise Refused(f"{resolved[name].value.replace('_', ' ').capitalize()} needs a {needed.replace('_', ' ')}.")
    where._history_user = user  # type: ignore[attr-defined]
    where.save()
    audit(
        user,
        "settings.change",
        where,
        f"Changed {', '.join(changed) or 'nothing'} of {where}",
        location_id=where.location_id,
        after=changed,
    )


def _service_group(user: User, group: str, target: Decimal, measure: str, floor: float | None) -> ServiceGroup:
    least = None if floor is None else to_decimal(floor)
    if least is not None and least > target:
        raise Refused("The floor cannot be above the target.")
    code = group[:1].upper() + group[1:] or "Company"
    found = ServiceGroup.objects.filter(code__iexact=code).first() or ServiceGroup(code=code)
    vars(found).update(target=target, measure=measure, floor=least, active=True, _history_user=user)
    found.save()
    return found


@transaction.atomic
def group_apply(
    *,
    user: User,
    group: str,
    service_target: float | None = None,
    lot_factor: float | None = None,
    measure: str = "",
    floor: float | None = None,
) -> int:
    """Set a fill-rate target or a lot factor on each item-location of the group. Returns how many.

    With a `measure` they join a service group of that target instead, which is named after the group.
    """
    require_whole_company(user, MANAGERS, "change a group's settings")
    values: dict[str, Any] = {}
    if service_target is not None:
        values |= {"service_method": "fill_rate", "service_target": to_decimal(service_target)}
    if lot_factor is not None:
        values["lot_factor"] = to_decimal(lot_factor)
    if not values or not 0 <= (service_target or 0) <= 1:
        raise Refused("Give a target from 0 to 1, or a lot factor.")
    catalogue = load_catalogue()
    told = ", ".join(f"{name} {exact(value)}" for name, value in values.items() if name != "service_method")
    if measure and service_target is not None:
        del values["service_method"]
        values["service_group"] = _service_group(user, group, values.pop("service_target"), measure, floor)
        told += f", together in {measure},"
    ids = catalogue.ids[group_rows(catalogue, group)].tolist()
    for batch in batches(ids):
        ItemLocation.objects.filter(pk__in=listed(batch)).update(**values)
    history_record(ItemLocation, ids, user, "Set for a group", update=True)
    audit(
        user,
        "settings.group",
        Company.current(),
        f"Set {told} on {counted(len(ids), 'item-location')} of {group or 'the company'}",
    )
    return len(ids)
