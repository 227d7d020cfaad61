"""Recording down time and overtime."""

from django.core.exceptions import ValidationError
from django.db import transaction

from common.methods.errors import Forbidden, Refused
from common.models import User
from common.models.roles import SCHEDULERS, require_role
from common.services.audit import audit
from inventory.services.ledger import lock_stock
from manufacturing.models import HoursChange
from manufacturing.selectors.shop_words import timed_as
from manufacturing.selectors.visible import visible_centres
from manufacturing.services.lateness import late_orders_follow_the_shop


def hours_in_words(change: HoursChange) -> str:
    return f"{change} from {timed_as(change.start)} to {timed_as(change.end)}"


def _require_centre(user: User | None, change: HoursChange) -> None:
    require_role(user, SCHEDULERS, "change a work centre's hours")
    if user and not visible_centres(user).filter(pk=change.work_center_id).exists():
        raise Forbidden(f"{change.work_center} is not at one of your locations.")


def hours_change_check(user: User | None, change: HoursChange) -> None:
    _require_centre(user, change)
    try:
        change.full_clean()
    except ValidationError as error:
        raise Refused(" ".join(error.messages)) from None


@transaction.atomic
def hours_change_record(*, user: User | None, change: HoursChange, follow: bool = True) -> str:
    """It holds at once, for every schedule and for late orders, unless the caller will see to those."""
    lock_stock()
    hours_change_check(user, change)
    change.save()
    centre, summary = change.work_center, f"Recorded {hours_in_words(change)}"
    audit(user, "hours.record", centre, summary, location_id=centre.location_id)
    if follow:
        late_orders_follow_the_shop()
    return summary


@transaction.atomic
def hours_change_remove(*, user: User | None, change: HoursChange) -> str:
    _require_centre(user, change)
    centre, summary = change.work_center, f"Removed {hours_in_words(change)}"
    lock_stock()
    change.delete()
    late_orders_follow_the_shop()
    audit(user, "hours.remove", centre, summary, location_id=centre.location_id)
    return summary
