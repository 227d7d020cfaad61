"""Sequencing a job shop by priority rules. Time is in calendar days from the start of today."""

import heapq
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np

from common.methods.arrays import Bools, Floats

RULES = {
    "first_come": "First come",
    "due_date": "Earliest due date",
    "shortest": "Shortest time",
    "critical_ratio": "Critical ratio",
}
TINY = 1e-9


@dataclass(frozen=True)
class Calendar:
    """Converts between calendar days and working days. Beyond `is_open`, every day is open."""

    is_open: Bools

    @cached_property
    def _worked(self) -> Floats:
        return np.append(0.0, self.is_open.cumsum())

    def worked_by(self, time: float) -> float:
        """Working days up to `time`. Before today, every day counts."""
        day = min(int(max(time, 0)), len(self.is_open))
        is_open = time < 0 or day == len(self.is_open) or self.is_open[day]
        return float(self._worked[day] + (time - day) * is_open)

    def start_at(self, worked: float) -> float:
        """When work goes on after so many working days: Monday morning rather than Friday night."""
        day = int(self._worked.searchsorted(worked + TINY, side="right")) - 1
        return float(day + max(worked - self._worked[day], 0))

    def finish_at(self, worked: float) -> float:
        day = max(int(self._worked.searchsorted(worked - TINY)) - 1, 0)
        return round(float(day + worked - self._worked[day]), 9)


@dataclass(frozen=True)
class Operation:
    centre: int
    #: Working days of the centre's whole capacity.
    days: float
    #: It is done by a vendor, who takes any number of jobs at once.
    outside: bool = False


@dataclass(frozen=True)
class Job:
    #: What is left to do, in order; at least one.
    operations: Sequence[Operation]
    due: float
    #: Days since its release, which count toward its flow time.
    age: float = 0
    #: When it reached its present centre; not above zero.
    arrived: float = 0
    #: Its first operation has begun, so no rule displaces it.
    running: bool = False


@dataclass(frozen=True)
class Slot:
    job: int
    operation: int
    centre: int
    start: float
    finish: float


@dataclass(frozen=True)
class Measures:
    """In calendar days. An early job is zero days late."""

    mean_flow: float
    mean_late: float
    most_late: float
    late_jobs: int


def _work_left(job: Job, operation: int) -> float:
    return max(sum(step.days for step in job.operations[operation:]), TINY)


def critical_ratio(job: Job, calendar: Calendar) -> float:
    """Today's working days until the job is due, over those that it still needs. Below 1 it will be late."""
    return calendar.worked_by(job.due) / _work_left(job, 0)


class _Queue:
    """The jobs that wait at one centre, or are on their way to it."""

    def __init__(self, rule: str, calendar: Calendar) -> None:
        self.rule, self.calendar = rule, calendar
        #: By job: its operation, when it arrives, its priority as value - slope x working days, and its tie-breakers.
        self.jobs: dict[int, tuple[int, float, float, float, bool, float]] = {}

    def add(self, number: int, job: Job, operation: int, arrives: float) -> None:
        if self.rule == "critical_ratio":
            slope = 1 / _work_left(job, operation)
            value = self.calendar.worked_by(job.due) * slope
        else:
            values = {"first_come": arrives, "due_date": job.due, "shortest": job.operations[operation].days}
            value, slope = values[self.rule], 0
        self.jobs[number] = operation, arrives, value, slope, not (job.running and operation == 0), job.due

    def take(self, now: float, worked: float) -> tuple[int, int] | None:
        """The first job of those that have arrived, and its operation."""
        waiting = [
            (idle, value - slope * worked, due, arrives, number)
            for number, (_, arrives, value, slope, idle, due) in self.jobs.items()
            if arrives <= now + 1e-6
        ]
        if not waiting:
            return None
        number = min(waiting)[-1]
        return number, self.jobs.pop(number)[0]


def dispatch(jobs: Sequence[Job], rules: Mapping[int, str], calendars: Mapping[int, Calendar]) -> list[Slot]:
    """Whenever a centre is free, it takes the waiting job that its rule puts first; it never idles for a better one.

    Returns the slots in order of start. Ties go to the earlier due date, then the earlier arrival.
    """
    queues = {centre: _Queue(rules[centre], calendar) for centre, calendar in calendars.items()}
    for number, job in enumerate(jobs):
        queues[job.operations[0].centre].add(number, job, 0, job.arrived)
    free, slots = dict.fromkeys(calendars, 0.0), []
    calls = sorted((0.0, centre) for centre in queues)
    while calls:
        now, centre = heapq.heappop(calls)
        calendar, queue = calendars[centre], queues[centre]
        worked = calendar.worked_by(now)
        if (opens := calendar.start_at(worked)) > now + 1e-6:
            heapq.heappush(calls, (opens, centre))
            continue
        if free[centre] > now + 1e-6 or not (taken := queue.take(now, worked)):
            continue
        number, at = taken
        operations = jobs[number].operations
        finish = max(calendar.finish_at(worked + operations[at].days), now)
        free[centre] = now if operations[at].outside else finish
        slots.append(Slot(number, at, centre, now, finish))
        heapq.heappush(calls, (free[centre], centre))
        if at + 1 < len(operations):
            queues[operations[at + 1].centre].add(number, jobs[number], at + 1, finish)
            heapq.heappush(calls, (finish, operations[at + 1].centre))
    return slots


def finishes(slots: Sequence[Slot]) -> dict[int, float]:
    """When each job leaves its last centre."""
    return {slot.job: slot.finish for slot in slots}


def measure(jobs: Sequence[Job], finish: Mapping[int, float]) -> Measures:
    """Over the jobs in `finish`. Flow time is a job's finish plus its age."""
    if not finish:
        return Measures(0, 0, 0, 0)
    late = [max(round(time - jobs[number].due, 6), 0) for number, time in finish.items()]
    flow = fmean(time + jobs[number].age for number, time in finish.items())
    return Measures(flow, fmean(late), max(late), sum(days > 0 for days in late))
