"""Searching for a schedule of the floor, from the published one where there is one."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime

import numpy as np
from django.utils import timezone

from manufacturing.methods.finite.refit import refit
from manufacturing.methods.finite.search import Solved, solve
from manufacturing.methods.finite.shop import Place, Shop, Timing
from manufacturing.models import ShopSchedule
from manufacturing.planning.shop_supply import supplied_read
from manufacturing.selectors.floor import DONE, Floor
from manufacturing.selectors.shop_orders import Supplied


def floor_afresh(schedule: ShopSchedule, start: datetime) -> Floor:
    """Read the timeline into `schedule`, which is not saved."""

    def can_run(supplied: Supplied) -> set[str]:
        floor = Floor(ShopSchedule(starts_at=start, supplied=supplied._asdict()), start, fresh=True)
        return {one.key for one in floor.orders} | {one.key for one, why in floor.left_out if why == DONE}

    schedule.supplied = supplied_read(timezone.localdate(start), schedule.horizon_days, can_run)._asdict()
    return Floor(schedule, start, fresh=True)


def _near_term(floor: Floor, places: dict[int, Place], days: int) -> dict[int, Place]:
    """Where the published steps of the next working days now stand, after what has happened since."""
    last = np.busday_offset(timezone.localdate(floor.start), days - 1, roll="forward") + 1
    until, standing = floor.time_of(last.astype(date)), refit(floor.shop, places, held=places)
    return {
        at: Place(standing.machine[at], standing.start[at])
        for at, place in places.items()
        if place.start < until and floor.shop.steps[at].pin is None and not floor.shop.steps[at].running
    }


def _seeds(shop: Shop, places: dict[int, Place]) -> list[Timing]:
    """An earlier schedule with its new orders in the gaps, and with them pushing in."""
    near = {at: step.was for at, step in enumerate(shop.steps) if step.was}
    held = [at for at, place in places.items() if place == near.get(at)]
    new = [at for at in range(len(shop.steps)) if at not in places]
    return [refit(shop, places, held), *([refit(shop, places, held, first=new)] if new else [])] if places else []


def search(
    floor: Floor,
    published: ShopSchedule | None,
    steady_days: int,
    seconds: Callable[[], float],
    progress: Callable[[float, int], None],
) -> Solved:
    """The near term is kept only against a schedule that had the same aim."""
    shop, places = floor.shop, floor.places(published.steps if published else [])
    if published and steady_days and places and published.objective == shop.objective:
        near = _near_term(floor, places, steady_days)
        shop = replace(shop, steps=[replace(step, was=near.get(at)) for at, step in enumerate(shop.steps)])
    seeds = _seeds(shop, places)
    if (own := floor.places(floor.schedule.steps)) != places:
        seeds += _seeds(shop, own)
    return solve(shop, seconds(), seeds, progress)
