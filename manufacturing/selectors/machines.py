"""The machines of the work centres, each with its hours from a moment on."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any

from django.utils import timezone

from inventory.models import Holiday, WorkCenter
from manufacturing.methods.finite.clock import DAY, HOUR, NEVER, Clock, Span, merged, without
from manufacturing.methods.finite.shop import Machine
from manufacturing.models import Changeover, HoursChange, Shift, StepReport

#: Calendars reach so far back, for steps that are running, and so far ahead. After that every hour counts as open.
PAST_DAYS, CALENDAR_DAYS = 120, 5 * 366
#: A centre without shifts opens then, or as much earlier as its hours need.
OPENS = 8 * HOUR
ROUND_THE_CLOCK = 168
#: Days, and the seconds after midnight at which it starts and ends. An end above a day is on the next.
Pattern = tuple[tuple[str, int, int], ...]


def instant(moment: datetime) -> int:
    return int(moment.timestamp())


def moment_at(seconds: int) -> datetime:
    return datetime.fromtimestamp(seconds, timezone.get_current_timezone())


def start_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time()))


def family_of(name: str) -> str:
    return name.strip().casefold()


def change_stored(change: HoursChange) -> list[Any]:
    """As a draft keeps it."""
    times = instant(change.start), instant(change.end)
    return [change.work_center_id, change.machine, change.kind, *times, change.reason]


def changes_tried(stored: Iterable[Sequence[Any]]) -> list[HoursChange]:
    return [
        HoursChange(
            work_center_id=centre, machine=number, kind=kind, start=moment_at(start), end=moment_at(end), reason=why
        )
        for centre, number, kind, start, end, why in stored
    ]


def _seconds(of_day: time) -> int:
    return of_day.hour * HOUR + of_day.minute * 60 + of_day.second


def _usual(centre: WorkCenter, shifts: list[Shift]) -> tuple[Pattern, float]:
    """Its week, and how many hours of work a machine does in an hour."""
    days = centre.location.working_days if centre.location else "12345"
    if centre.vendor_id:
        return ((days, 0, DAY),), 1
    if shifts:
        times = ((shift.days, _seconds(shift.start), _seconds(shift.end)) for shift in shifts)
        return tuple((on, start, end + DAY * (end <= start)) for on, start, end in times), 1
    if (hours := centre.hours_per_week / centre.machines) == ROUND_THE_CLOCK:
        return (("1234567", 0, DAY),), 1
    if (a_day := round(hours * HOUR / len(set(days)))) >= DAY:
        # More hours than the clock has are a crew's, all working on one order.
        return ((days, 0, DAY),), a_day / DAY
    opens = min(OPENS, DAY - a_day)
    return ((days, opens, opens + a_day),) if a_day else (), 1


@dataclass(frozen=True)
class Station:
    """One machine, as people know it."""

    centre: WorkCenter
    number: int
    speed: float
    #: Its open hours, those before the start too.
    spans: list[Span]
    #: The same without down time and overtime.
    usual: Sequence[Span]

    def __str__(self) -> str:
        several = self.centre.machines > 1 and not self.centre.vendor_id
        return f"{self.centre} {self.number}" if several else self.centre.code

    def worked(self, first: int, last: int) -> int:
        return sum(max(min(end, last) - max(start, first), 0) for start, end in self.spans if start < last)


class Machines:
    """`stations` and `machines` line up. A centre without hours has none."""

    def __init__(self, start: datetime, tried: Sequence[HoursChange] = ()) -> None:
        self.origin, first = instant(start), timezone.localdate(start) - timedelta(PAST_DAYS)
        self.days = [first + timedelta(n) for n in range(PAST_DAYS + CALENDAR_DAYS + 2)]
        self.centres = WorkCenter.objects.filter(active=True).select_related("location").in_bulk()
        self._at, self._spans = cache(self._each_day_at), cache(self._open_spans)
        self._holidays = list(Holiday.objects.filter(date__gte=first).values_list("location", "date"))
        self.changes = [*HoursChange.objects.filter(end__gt=start_of(first)), *tried]
        self.horizon = self._at(0)[-2]
        self.stations: list[Station] = []
        self.machines: list[Machine] = []
        self.of_centre: dict[int, list[int]] = defaultdict(list)
        self.shifts: dict[int, list[Shift]] = defaultdict(list)
        self._add_centres(start)
        self.index = {(one.centre.pk, one.number): on for on, one in enumerate(self.stations)}

    def _add_centres(self, start: datetime) -> None:
        shifts, changeovers = self.shifts, defaultdict[int, dict[tuple[str, str], int]](dict)
        for shift in Shift.objects.all():
            shifts[shift.work_center_id].append(shift)
        for one in Changeover.objects.all():
            pair = family_of(one.from_family), family_of(one.to_family)
            changeovers[one.work_center_id][pair] = round(one.hours * HOUR)
        done = StepReport.objects.filter(work_center__in=list(changeovers), finished_at__gt=start - timedelta(30))
        last = done.order_by("finished_at", "pk").values_list("work_center", "machine", "family")
        families, clocks = {(centre, number): family for centre, number, family in last}, cache(Clock)
        for pk, centre in sorted(self.centres.items(), key=lambda one: one[1].code):
            pattern, speed = _usual(centre, shifts[pk])
            closed = frozenset(day for place, day in self._holidays if place in (None, centre.location_id))
            changes, outside = [one for one in self.changes if one.work_center_id == pk], bool(centre.vendor_id)
            for number in range(1, 1 + bool(pattern) * (1 if outside else centre.machines)):
                own = [(one.kind, *self.span_of(one)) for one in changes if one.machine in (None, number)]
                spans = self._spans(pattern, closed, tuple(own))
                self.of_centre[pk].append(len(self.machines))
                self.stations.append(Station(centre, number, speed, list(spans), self._spans(pattern, closed, ())))
                self.machines.append(
                    Machine(pk, clocks(spans), {} if outside else changeovers[pk], families.get((pk, number)), outside)
                )

    def span_of(self, change: HoursChange) -> Span:
        return instant(change.start) - self.origin, min(instant(change.end) - self.origin, self.horizon)

    def _each_day_at(self, seconds: int) -> list[int]:
        """By the wall clock, so that a shift keeps its hours when the clocks change."""
        zone, of_day = timezone.get_current_timezone(), (datetime.min + timedelta(seconds=seconds)).time()
        return [instant(datetime.combine(day, of_day, zone)) - self.origin for day in self.days]

    def _open_spans(
        self, pattern: Pattern, closed: frozenset[date], changes: tuple[tuple[str, int, int], ...]
    ) -> tuple[Span, ...]:
        spans = [(start, end) for kind, start, end in changes if kind == HoursChange.Kind.OVERTIME]
        for days, start, end in pattern:
            starts, ends, weekdays = self._at(start), self._at(end % DAY)[end // DAY :], set(map(int, days))
            spans += [
                (starts[at], ends[at])
                for at, day in enumerate(self.days[:-1])
                if day.isoweekday() in weekdays and day not in closed
            ]
        down = [(start, end) for kind, start, end in changes if kind == HoursChange.Kind.DOWN]
        return tuple(without(merged([*spans, (self.horizon, NEVER)]), down))
