"""What-if: a draft of firm weeks, compared with the live plan before it is applied."""

from datetime import date

from django.db import transaction

from common.methods.errors import Conflict, Forbidden
from common.models import User
from common.models.roles import SCHEDULERS, require_role
from common.services.audit import audit
from inventory.models import ItemLocation, WorkCenter
from inventory.services.ledger import lock_stock
from manufacturing.models import Draft, FirmWeek, ScheduleVersion
from manufacturing.planning.drafts import supplies_under
from manufacturing.planning.levelling import levelled_weeks
from manufacturing.selectors.visible import visible_centres
from manufacturing.services.mps import require_own, schedule_claim, week_set


def draft_create(*, user: User, name: str) -> Draft:
    require_role(user, SCHEDULERS, "make drafts")
    return Draft.objects.create(name=name[:100], created_by=user)


def draft_level(*, user: User, centre: WorkCenter, as_of: date) -> Draft:
    """A draft in which the centre's orders are moved to weeks with room at every centre that they pass."""
    require_role(user, SCHEDULERS, "level a work centre")
    if not visible_centres(user).filter(pk=centre.pk).exists():
        raise Forbidden(f"{centre} is not at one of your locations.")
    (supply,) = supplies_under(as_of, None)
    weeks, versions = levelled_weeks(supply, centre), dict(ScheduleVersion.objects.values_list("pk", "version"))
    with transaction.atomic():
        draft = draft_create(user=user, name=f"Level {centre}")
        for firm in weeks:
            firm.draft, firm.based_on = draft, versions.get(firm.item_location_id, 0)
        FirmWeek.objects.bulk_create(weeks)
    return draft


def _claim(user: User, draft: Draft) -> None:
    require_role(user, SCHEDULERS, "change drafts")
    require_own(user, draft)
    lock_stock()
    if not Draft.objects.filter(pk=draft.pk).exists():
        raise Conflict("This draft has already been applied or discarded.")


@transaction.atomic
def draft_apply(*, user: User, draft: Draft, reason: str = "") -> int:
    """Make the draft's weeks firm. Returns how many are frozen, and so wait for a manager."""
    _claim(user, draft)
    weeks = list(draft.weeks.select_related("item_location__item", "item_location__location"))
    seen: dict[ItemLocation, int] = {}
    for week in weeks:
        seen[week.item_location] = max(week.based_on, seen.get(week.item_location, 0))
    for where, version in seen.items():
        schedule_claim(user, where, version, "apply drafts")
    waiting = sum(not week_set(user, w.item_location, w.week, w.due_on, w.quantity, reason) for w in weeks)
    audit(user, "draft.apply", draft, f"Applied the draft {draft}")
    draft.delete()
    return waiting


@transaction.atomic
def draft_discard(*, user: User, draft: Draft) -> None:
    _claim(user, draft)
    draft.delete()
