"""Putting a draft of the shop schedule in force."""

from django.db import transaction
from django.utils import timezone

from common.methods.errors import Conflict, Refused
from common.methods.wording import counted
from common.models import User
from common.models.locks import serialize
from common.models.roles import SCHEDULERS
from common.services.audit import audit
from inventory.models import WorkCenter
from inventory.selectors.access import require_whole_company
from inventory.services.ledger import lock_stock
from manufacturing.models import ShopSchedule
from manufacturing.planning.shop_search import floor_afresh
from manufacturing.selectors.machines import changes_tried
from manufacturing.selectors.shop_figures import figures_of, moves_of
from manufacturing.selectors.standing import Standing, published_schedule, published_standing, standing_of, this_minute
from manufacturing.services.lateness import items_of, late_orders_follow
from manufacturing.services.machine_hours import hours_change_record
from manufacturing.services.shop_drafts import LOCK, schedule_claim, timing_keep


def _with_other_locations(draft: ShopSchedule, before: Standing | None) -> None:
    """They keep what is published of them."""
    if before:
        others = {one.key for one in before.floor.orders if one.location_id not in draft.locations}
        for name in ("steps", "pins"):
            own = [slot for slot in getattr(draft, name) if slot[0] not in others]
            theirs = [slot for slot in getattr(before.schedule, name) if slot[0] in others]
            setattr(draft, name, sorted([*own, *theirs], key=lambda slot: slot[4]))
        draft.horizon_days = max(draft.horizon_days, before.schedule.horizon_days)
    draft.locations, draft.search = [], {}


def standing_publish(user: User | None, standing: Standing, before: Standing | None) -> None:
    """The caller holds both locks, and the draft has the times of `standing`."""
    draft = standing.schedule
    draft.moves = moves_of(standing, before) if before else []
    ShopSchedule.objects.filter(in_force=True).delete()
    draft.in_force, draft.published_at, draft.created_by = True, timezone.now(), user
    draft.version += 1
    draft.save()
    draft.undos.all().delete()
    standing = Standing(standing.floor, standing.timing)
    late_orders_follow(standing, items_of(standing, before), timezone.localdate(standing.floor.start))
    figures = figures_of(standing, standing.outcomes)
    summary = f"Published the shop schedule: {counted(figures.orders, 'order')}, {figures.late_orders:,} late"
    audit(user, "shop.publish", draft, summary)


@transaction.atomic
def draft_publish(
    *, user: User | None, schedule: ShopSchedule, version: int | None = None, replaces: int | None = None
) -> Standing:
    """Fit it to the orders and parts of this moment first. `replaces` is the id that it was compared with, or 0."""
    lock_stock()
    if (draft := schedule_claim(user, schedule, version)).in_force:
        raise Conflict("That schedule is published already.")
    start, published = max(this_minute(), draft.starts_at), published_schedule()
    if replaces not in (None, published.pk if published else 0):
        raise Conflict("Another schedule was published since you compared this draft. Load the page again.")
    before = standing_of(published, start) if published else None
    centres = set(WorkCenter.objects.filter(active=True).values_list("pk", flat=True))
    for change in changes_tried(draft.changes):
        if change.work_center_id in centres:
            hours_change_record(user=user, change=change, follow=False)
    draft.changes = []
    if draft.locations:
        _with_other_locations(draft, before)
    standing = Standing(floor_afresh(draft, start))
    timing_keep(standing.floor, standing.timing)
    standing_publish(user, standing, before)
    return standing


@transaction.atomic
def schedule_withdraw(*, user: User | None) -> None:
    """The dispatch rules order the lists again."""
    require_whole_company(user, SCHEDULERS, "withdraw the shop schedule")
    lock_stock()
    serialize(LOCK)
    if (standing := published_standing()) is None:
        raise Refused("No shop schedule is published.")
    audit(user, "shop.withdraw", standing.schedule, "Withdrew the shop schedule")
    standing.schedule.delete()
    late_orders_follow(None, items_of(standing), timezone.localdate())
