"""Drafts of the shop schedule. An edit of the published schedule begins one, and every edit can be undone."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from django.db import transaction

from common.methods.errors import Conflict, Forbidden, Refused
from common.models import User
from common.models.locks import serialize
from common.models.roles import SCHEDULERS, require_role
from common.selectors.access import allowed_locations
from manufacturing.methods.finite.checking import Booking, faults
from manufacturing.methods.finite.refit import refit
from manufacturing.methods.finite.shop import Timing
from manufacturing.methods.finite.waits import PIN
from manufacturing.models import HoursChange, ShopSchedule
from manufacturing.models.shop_schedules import Slot
from manufacturing.selectors.floor import Floor
from manufacturing.selectors.machines import change_stored, instant
from manufacturing.selectors.shop_words import timed_as, wait_in_words
from manufacturing.selectors.standing import Standing, may_see, standing_of, this_minute
from manufacturing.services.machine_hours import hours_change_check, hours_in_words

LOCK = "shop-schedule"
MOST_UNDOS = 30


def timing_keep(floor: Floor, timing: Timing) -> None:
    """Put the times into the floor's schedule, which is not saved. Every schedule that is stored comes through here."""
    slots = floor.slots(timing)
    bookings = [
        Booking(
            floor.index[slot.order, slot.step],
            floor.hours.index[slot.centre, slot.machine],
            slot.start - floor.origin,
            slot.end - floor.origin,
        )
        for slot in slots
    ]
    if found := faults(floor.shop, bookings):
        raise Refused(
            f"The schedule failed its check and was not stored: {floor.tasks[found[0].step]} {found[0].what}."
        )
    pinned = [(at, step.pin) for at, step in enumerate(floor.shop.steps) if step.pin is not None]
    floor.schedule.pins = [floor.slot(at, timing.machine[at], pin, timing.end[at]) for at, pin in pinned]
    floor.schedule.steps, floor.schedule.starts_at = slots, floor.start


def _others_pinned(published: ShopSchedule, locations: list[int]) -> list[Slot]:
    """Other locations' orders keep their hours at the centres that belong to no location."""
    standing = standing_of(published)
    others = [one for one in standing.outcomes if one.of.location_id not in locations]
    sharing = {one.of.key for one in others if any(standing.station(at).centre.location is None for at in one.steps)}
    theirs = {one.of.key for one in others}
    pins = [pin for pin in map(Slot._make, published.pins) if pin.order not in theirs]
    return pins + [slot for slot in standing.floor.slots(standing.timing) if slot.order in sharing]


def draft_from(user: User | None, published: ShopSchedule | None) -> ShopSchedule:
    """Not saved. That of a person who is limited moves only their own locations' orders."""
    draft = ShopSchedule(created_by=user, locations=sorted(allowed_locations(user)), starts_at=this_minute())
    draft.name = f"Draft of {timed_as(draft.created_at)}"
    if published:
        vars(draft).update(published.edited(), search={}, starts_at=published.starts_at)
        draft.pins = _others_pinned(published, draft.locations) if draft.locations else draft.pins
    return draft


def schedule_claim(user: User | None, schedule: ShopSchedule, version: int | None) -> ShopSchedule:
    """Lock and return it as it is now, provided that it is as the person saw it."""
    require_role(user, SCHEDULERS, "change the shop schedule")
    serialize(LOCK)
    if (found := ShopSchedule.objects.filter(pk=schedule.pk).first()) is None:
        raise Conflict("That schedule has been replaced or discarded. Load the page again.")
    if version not in (None, found.version):
        raise Conflict("The schedule changed since you saw it. Load the page again.")
    allowed = allowed_locations(user)
    if allowed and not found.in_force and not (found.locations and allowed >= set(found.locations)):
        raise Forbidden("That draft moves orders at locations that are not yours.")
    return found


def draft_save(draft: ShopSchedule, before: dict[str, object] | None, what: str) -> None:
    draft.version += draft.pk is not None
    draft.save()
    if before:
        draft.undos.create(what=what, state=before)
        draft.undos.exclude(pk__in=list(draft.undos.values_list("pk", flat=True)[:MOST_UNDOS])).delete()


class Edit:
    """A draft as it stood, and what was done to it in words."""

    def __init__(self, user: User | None, draft: ShopSchedule) -> None:
        self.user, self.draft, self.standing, self.what = user, draft, standing_of(draft), ""
        draft.pins, draft.changes = list(draft.pins), list(draft.changes)

    def step(self, order: str, step: int) -> int:
        floor = self.standing.floor
        if (at := floor.index.get((order, step))) is None or not may_see(self.user, floor.tasks[at].of):
            raise Conflict("That step is done, or no longer on the schedule. Load the page again.")
        if self.draft.locations and floor.tasks[at].of.location_id not in self.draft.locations:
            raise Refused(f"This draft does not move the orders of {floor.tasks[at].of.order.item_location.location}.")
        if floor.shop.steps[at].running:
            raise Refused(f"{floor.tasks[at]} has begun, so it stays where it is.")
        return at

    def unpin(self, at: int) -> None:
        index = self.standing.floor.index
        self.draft.pins = [pin for pin in self.draft.pins if index.get((pin[0], pin[1])) != at]

    def fitted(self, moved: int = -1) -> Standing:
        """Steps close up behind what has moved, unless they were already keeping a later time."""
        old = self.standing
        floor, kept = Floor(self.draft, old.floor.start), old.kept
        slots = {
            at: slot for at, slot in zip(old.timing.sequence, old.floor.slots(old.timing), strict=True) if at != moved
        }
        held = floor.places(slot for at, slot in slots.items() if at in kept)
        return Standing(floor, refit(floor.shop, floor.places(slots.values()), held))

    def keep(self, standing: Standing) -> None:
        timing_keep(standing.floor, standing.timing)


@contextmanager
def _editing(user: User | None, schedule: ShopSchedule, version: int | None) -> Iterator[Edit]:
    with transaction.atomic():
        found = schedule_claim(user, schedule, version)
        draft = draft_from(user, found) if found.in_force else found
        before = draft.edited()
        yield (edit := Edit(user, draft))
        draft.search = {}
        draft_save(draft, before, edit.what)


def _require_other_pins(user: User | None, old: Standing, new: Standing, moved: int) -> None:
    """Steps are compared by name, since two readings of the floor need not number them alike."""
    known = {str(old.floor.tasks[at]) for at in (moved, *old.missed_pins)}
    for task in (new.floor.tasks[at] for at in new.missed_pins):
        if str(task) not in known:
            other = f"{task}, which is pinned. Unpin it first" if may_see(user, task.of) else "another location's order"
            raise Refused(f"That would move {other}.")


def step_move(
    *,
    user: User | None,
    schedule: ShopSchedule,
    order: str,
    step: int,
    start: datetime | None = None,
    work_center: str = "",
    machine: int | None = None,
    version: int | None = None,
) -> Edit:
    """Pin a step to a time and a machine, by default its own. Too early a time becomes the first that is possible."""
    with _editing(user, schedule, version) as edit:
        old, at = edit.standing, edit.step(order, step)
        floor, task, own = old.floor, old.floor.tasks[at], old.shop.steps[at]
        on = _machine_for(old, at, work_center, machine)
        asked = old.timing.start[at] if start is None else instant(start) - floor.origin
        if asked > floor.hours.horizon:
            raise Refused("A step cannot be moved more than five years ahead.")
        ready = max(asked, own.release, *(old.timing.end[earlier] + lag for earlier, lag in own.after))
        edit.unpin(at)
        edit.draft.pins.append(floor.slot(at, on, ready := old.shop.machines[on].clock.run(ready, 0)[0], ready))
        new = edit.fitted(at)
        _require_other_pins(user, old, new, at)
        edit.keep(new)
        at = new.floor.index[task.of.key, step]
        begins, waits = new.timing.start[at], [wait for wait in new.waits[at] if wait.kind != PIN]
        edit.draft.pins = [
            pin._replace(start=floor.origin + begins) if (pin.order, pin.step) == (task.of.key, step) else pin
            for pin in edit.draft.pins
        ]
        edit.what = f"{task} is pinned to {timed_as(floor.moment(begins))} on {new.station(at)}."
        if begins > old.shop.machines[on].clock.run(max(asked, 0), 0)[0] and waits:
            edit.what += f" It cannot start sooner. {wait_in_words(new, waits[-1], user)}"
    return edit


def _machine_for(standing: Standing, at: int, work_center: str, machine: int | None) -> int:
    floor, task, now = standing.floor, standing.floor.tasks[at], standing.station(at)
    centres = {way.work_center.code.casefold(): way.work_center for way in floor.ways(task.of, task.step)}
    if (centre := centres.get((work_center or now.centre.code).casefold())) is None:
        raise Refused(f"{task} can be done only at {' or '.join(map(str, centres.values()))}.")
    number = machine or (now.number if centre == now.centre else 1)
    if (on := floor.hours.index.get((centre.pk, number), -1)) not in floor.takes(task.of, task.step):
        raise Refused(f"{centre} has no machine {number} with hours to work.")
    return on


def step_unpin(*, user: User | None, schedule: ShopSchedule, order: str, step: int, version: int | None = None) -> Edit:
    """It stays where it is, until a search finds it a better place."""
    with _editing(user, schedule, version) as edit:
        edit.unpin(at := edit.step(order, step))
        floor = Floor(edit.draft, edit.standing.floor.start)
        places = floor.places(edit.standing.floor.slots(edit.standing.timing))
        timing_keep(floor, refit(floor.shop, places, held=places))
        edit.what = f"{edit.standing.floor.tasks[at]} is no longer pinned."
    return edit


def hours_try(*, user: User | None, schedule: ShopSchedule, change: HoursChange, version: int | None = None) -> Edit:
    """Down time or overtime that holds only in the draft, until that is published."""
    with _editing(user, schedule, version) as edit:
        hours_change_check(user, change)
        edit.draft.changes.append(change_stored(change))
        edit.keep(edit.fitted())
        edit.what = f"The draft has {hours_in_words(change)}."
    return edit


def hours_untry(*, user: User | None, schedule: ShopSchedule, number: int, version: int | None = None) -> Edit:
    """`number` counts the draft's changes from 1."""
    with _editing(user, schedule, version) as edit:
        if not 1 <= number <= len(edit.draft.changes):
            raise Refused(f"The draft has no change {number}.")
        del edit.draft.changes[number - 1]
        edit.keep(edit.fitted())
        edit.what = "The change of hours is taken out of the draft."
    return edit


@transaction.atomic
def draft_undo(*, user: User | None, schedule: ShopSchedule, version: int | None = None) -> str:
    draft = schedule_claim(user, schedule, version)
    if (last := draft.undos.first()) is None:
        raise Refused("There is nothing to undo.")
    vars(draft).update(last.state)
    last.delete()
    draft_save(draft, None, "")
    return f"Undone: {last.what}"


@transaction.atomic
def draft_discard(*, user: User | None, schedule: ShopSchedule) -> None:
    if (draft := schedule_claim(user, schedule, None)).in_force:
        raise Refused("That is the published schedule, not a draft.")
    draft.delete()
