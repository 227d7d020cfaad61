"""What `shop-chart.js` draws. Times are in seconds from the chart's origin."""

from bisect import bisect_left
from datetime import timedelta
from typing import Any

from django.urls import reverse
from django.utils import timezone

from common.methods.amounts import exact
from common.methods.wording import dated
from common.selectors.access import allowed_locations
from manufacturing.methods.finite.clock import DAY
from manufacturing.selectors.machines import CALENDAR_DAYS
from manufacturing.selectors.shop_report import ShopReport
from manufacturing.selectors.shop_words import lasting, wait_in_words

#: Room after the last step, to drag into.
SPARE_DAYS = 4


def _orders(report: ShopReport) -> list[dict[str, Any]]:
    why, floor = {one.of.key: words for one, words in report.late}, report.standing.floor
    return [
        {
            "key": one.of.key,
            "name": str(one.of),
            "sku": one.of.sku,
            "url": one.of.url,
            "status": one.of.status,
            "due": floor.time_of(one.of.order.due_on + timedelta(1)),
            "dueOn": dated(one.of.order.due_on),
            "late": f"{lasting(one.late)} late. {why[one.of.key]}" if one.late else "",
            "weight": one.of.order.lateness_weight,
            "weigh": "" if one.of.planned else reverse("manufacturing:weigh", args=[one.of.order.pk]),
        }
        for one in report.outcomes
    ]


def _steps(report: ShopReport) -> list[dict[str, Any]]:
    standing, floor, timing, found = report.standing, report.standing.floor, report.standing.timing, []
    moved = {(move.order, move.step) for move in report.moves if move.chosen}
    for number, outcome in enumerate(report.outcomes):
        for at in outcome.steps:
            task, step, waits = floor.tasks[at], standing.shop.steps[at], standing.waits[at]
            marks = {
                "running": step.running,
                "pinned": step.pin is not None,
                "moved": (str(task.of), task.step.step) in moved,
            }
            found.append(
                {
                    "order": number,
                    "step": task.step.step,
                    "units": exact(task.units),
                    "machine": timing.machine[at],
                    "centres": [way.work_center.code for way in floor.ways(task.of, task.step)],
                    "start": timing.start[at],
                    "end": timing.end[at],
                    "changeover": timing.changeover[at],
                    "wait": wait_in_words(standing, waits[-1], report.user) if waits else "",
                    "marks": [name for name, holds in marks.items() if holds],
                }
            )
    return found


def chart_of(report: ShopReport) -> dict[str, Any]:
    floor, steps, allowed = report.standing.floor, _steps(report), allowed_locations(report.user)
    days = min(max(step["end"] for step in steps) // DAY + SPARE_DAYS, CALENDAR_DAYS)
    midnights = [floor.time_of(floor.moment(0).date() + timedelta(day)) for day in range(days + 1)]
    shown = {
        on: station
        for on, station in enumerate(floor.hours.stations)
        if not allowed or station.centre.location_id in (None, *allowed)
    }
    clocks = list(dict.fromkeys(floor.shop.machines[on].clock for on in shown))
    machines = {
        on: {
            "name": str(station),
            "title": station.centre.name,
            "centre": station.centre.code,
            "number": station.number,
            "outside": bool(station.centre.vendor_id),
            "clock": clocks.index(floor.shop.machines[on].clock),
            "changes": [
                [*floor.hours.span_of(change), change.kind]
                for _, change in report.changes
                if change.work_center == station.centre and change.machine in (None, station.number)
            ],
        }
        for on, station in shown.items()
    }
    return {
        "origin": floor.origin,
        "zone": timezone.get_current_timezone_name(),
        "midnights": midnights,
        "clocks": [clock.spans[: bisect_left(clock.opens, midnights[-1])] for clock in clocks],
        "machines": machines,
        "orders": _orders(report),
        "steps": steps,
    }
