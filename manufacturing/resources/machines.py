"""Shifts, down time, changeovers and alternate centres; and the published schedule."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from common.documents.tables.base import Table, register
from common.documents.tables.columns import Cell, Choice, Column, Moment, Number, Reference, Whole, as_text
from common.documents.tables.frame import Frame
from common.resources.records import RecordTable
from inventory.models import WorkCenter
from inventory.models.places import MOST_MACHINES
from inventory.resources.columns import SKU
from inventory.selectors.access import within_or_nowhere
from manufacturing.models import AlternateCentre, Changeover, HoursChange, RoutingStep, Shift
from manufacturing.selectors.machines import moment_at
from manufacturing.selectors.shop_orders import Supplied, shop_orders
from manufacturing.selectors.standing import may_see, published_schedule

CENTRE = Column("work_center", Reference(WorkCenter), required=True, aliases=["work centre"])
WEEKDAYS = "mon", "tue", "wed", "thu", "fri", "sat", "sun"
CLOCK = re.compile(r"(\d\d?)(?:[:h](\d\d)(?::(\d\d))?)?\s*(?:([ap])\.?m\.?)?", re.ASCII)


class TimeOfDay(Cell):
    kind = "time of day"

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> time:
        if isinstance(value, float) and 0 < value < 1:
            # A spreadsheet keeps a time as a share of the day.
            value = timedelta(seconds=round(value * 86_400))
        if isinstance(value, timedelta) and timedelta(0) <= value <= timedelta(1):
            value = datetime.min + value
        if isinstance(value, datetime) and value.year <= 1904:
            value = value.time()
        if isinstance(value, time):
            return value.replace(microsecond=0)
        if told := CLOCK.fullmatch(as_text(value).casefold()):
            hour, minute, second = (int(part or 0) for part in told.groups()[:3])
            if minute < 60 and second < 60 and (1 <= hour <= 12 if told[4] else (hour, minute, second) <= (24, 0, 0)):
                return time(hour % 12 + 12 * (told[4] == "p") if told[4] else hour % 24, minute, second)
        raise ValueError("is not a time of day such as 06:00 or 14:30")


class Weekdays(Cell):
    kind = "days, such as 12345"

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> str:
        text = as_text(value).casefold().removesuffix(".0")
        for number, name in enumerate(WEEKDAYS, 1):
            text = re.sub(rf"{name}[a-z]*", str(number), text)
        text = re.sub(
            r"([1-7])\s*[-–]\s*([1-7])",
            lambda run: "12345671234567"[int(run[1]) - 1 :].partition(run[2])[0] + run[2],
            text,
        )
        if not re.fullmatch(r"[1-7][1-7,;/ ]*", text):
            raise ValueError("is not a list of days from 1 (Monday) to 7 (Sunday), such as 12345")
        return "".join(day for day in "1234567" if day in text)


class AtCentre(RecordTable):
    after = ["work_centers"]
    retired = None

    def queryset(self) -> QuerySet[Any]:
        return within_or_nowhere(super().queryset(), self.user, "work_center__location")


@register
class Shifts(AtCentre):
    name, model, key = "shifts", Shift, ["work_center_id", "days", "start"]
    description = "When each machine of a work centre works."
    columns = [
        CENTRE,
        Column("days", Weekdays(), required=True),
        Column("start", TimeOfDay(), required=True),
        Column("end", TimeOfDay(), required=True, help="If it is not after the start, it is on the next day."),
    ]


@register
class DownTime(AtCentre):
    name, model, key = "down_time", HoursChange, ["work_center_id", "machine", "kind", "start"]
    description = "When a machine is down, or works overtime."
    columns = [
        CENTRE,
        Column("start", Moment(), required=True),
        Column("end", Moment(), required=True),
        Column("machine", Whole(least=1, most=MOST_MACHINES), help="Empty is all of them."),
        Column("kind", Choice(HoursChange.Kind.values)),
        Column("reason"),
    ]

    def check(self, frame: Frame, number: int, record: HoursChange) -> None:
        if record.end <= record.start:
            frame.error(number, "end", "must be after the start; a date alone is the start of that day")
        elif timezone.localtime(record.end).time() == time():
            frame.warn(number, "end", "is the start of that day, so none of the day is included")
        if record.machine and record.machine > record.work_center.machines:
            frame.error(number, "machine", f"is more than the {record.work_center.machines} of {record.work_center}")


@register
class Changeovers(AtCentre):
    name, model, key = "changeovers", Changeover, ["work_center_id", "from_family", "to_family"]
    description = "The hours that a machine takes to change from one family of items to another."
    columns = [
        CENTRE,
        Column("hours", Number(least=0, most=1000), required=True),
        Column("from_family", help="Empty is any other family."),
        Column("to_family", help="Empty is any other family."),
    ]


@register
class RoutingAlternates(AtCentre):
    name, model, key = "routing_alternates", AlternateCentre, ["item_id", "step", "work_center_id"]
    description = "Other work centres that can do a routing step, with their own hours."
    after = ["routings"]
    columns = [
        SKU,
        Column("step", Whole(), required=True),
        CENTRE,
        Column("setup_hours", Number(least=0)),
        Column("hours_per_unit", Number(least=0)),
        Column("outside_days", Whole(most=3650), help="Working days away, at a centre that has a vendor."),
    ]

    def saved(self, frame: Frame, records: dict[int, AlternateCentre]) -> None:
        usual = {(item, step): at for item, step, at in RoutingStep.objects.values_list("item", "step", "work_center")}
        for number, one in records.items():
            if problem := one.problem(usual.get((one.item_id, one.step))):
                frame.error(number, "", problem)


def _written(seconds: int) -> str:
    return moment_at(seconds).strftime("%Y-%m-%dT%H:%M:%S")


@register
class Operations(Table):
    name, importable = "operations", False
    description = "The steps of the shop schedule that are still to be done, as they were published."
    columns = [
        Column(name)
        for name in ("order", "sku", "step", "work_center", "machine", "start", "end", "location", "status", "pinned")
    ]

    def rows(self) -> Iterator[Sequence[Any]]:
        if (schedule := published_schedule()) is None:
            return
        found = [one for one in shop_orders(Supplied.read(schedule.supplied)) if may_see(self.user, one)]
        left = {(key, step.step): one for one in found for step in one.left for key in (one.was_planned, one.key)}
        codes, pinned = dict(WorkCenter.objects.values_list("pk", "code")), {(pin[0], pin[1]) for pin in schedule.pins}
        for key, step, centre, machine, start, end in schedule.steps:
            if one := left.get((key, step)):
                place = (
                    codes.get(centre),
                    machine,
                    _written(start),
                    _written(end),
                    one.order.item_location.location.code,
                )
                yield str(one), one.sku, step, *place, one.status, (key, step) in pinned
