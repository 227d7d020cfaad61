"""Spreading a run's work over workers that are free, or without a server's broker over this computer's cores.

The run's own process takes parts too, and redoes any whose helper died. So it finishes with no helper at all, and
never waits for a worker slot that it is itself holding.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, Protocol, TypeVar

from django.conf import settings
from django.db import connection

from common.methods.packing import from_bytes, to_bytes
from common.models import RunPart
from common.models.locks import process_lock
from common.services.broker import task_send
from common.services.crew import Crew
from common.services.jobs import Job

log = logging.getLogger(__name__)
Given = TypeVar("Given")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Work(Generic[Given, Result]):
    """A function that writes nothing, with the dataclasses that it takes and gives."""

    function: Callable[[Given], Result]
    given: type[Given]
    result: type[Result]


class Spread(Protocol[Given, Result]):  # type: ignore[misc]
    def __call__(self, count: int, given: Callable[[int], Given]) -> Iterator[tuple[int, Result]]:
        """Each part's number and result, as they are done. Only a few are in memory at a time."""


#: By kind of run, what its parts do. A part's row holds only data, never what to run.
WORK: dict[str, Work[Any, Any]] = {}


def part_do(kind: str, given: bytes) -> bytes:
    work = WORK[kind]
    return to_bytes(work.function(from_bytes(work.given, given)))


@contextmanager
def spreading(job: Job, work: Work[Given, Result], expected: int) -> Iterator[Spread[Given, Result]]:
    """`work` must be the run's kind's in `WORK`. Helpers start while the caller prepares the `expected` parts."""
    if connection.in_atomic_block or expected < 2:
        # No other process would see what this one has yet to commit.
        yield partial(_alone, work)
    elif connection.vendor == "postgresql" and settings.SERVER_BROKER:
        try:
            yield partial(_with_workers, job, work)
        finally:
            RunPart.objects.filter(run=job.run).delete()
    else:
        with Crew(job.run.kind, expected) as crew:
            yield partial(_with_crew, job, work, crew)


def _alone(work: Work[Given, Result], count: int, given: Callable[[int], Given]) -> Iterator[tuple[int, Result]]:
    return ((number, work.function(given(number))) for number in range(count))


def _with_crew(
    job: Job, work: Work[Given, Result], crew: Crew, count: int, given: Callable[[int], Given]
) -> Iterator[tuple[int, Result]]:
    for number, result in crew.share(count, lambda number: to_bytes(given(number))):
        job.helped += result is not None
        yield number, work.function(given(number)) if result is None else from_bytes(work.result, result)


def _with_workers(
    job: Job, work: Work[Given, Result], count: int, given: Callable[[int], Given]
) -> Iterator[tuple[int, Result]]:
    numbers, calling = dict[int, int](), True
    for number in range(count):
        numbers[RunPart.objects.create(run=job.run, work=to_bytes(given(number))).pk] = number
        if number and calling and not (calling := task_send("common.tasks.help_run", job.run.pk)):
            log.warning("The broker is not answering, so run %s goes on alone.", job.run.pk)
    parts = RunPart.objects.filter(run=job.run).order_by("pk")
    while numbers:
        # What is finished comes first. With nothing finished and nothing free, it waits for the first that is taken.
        done = list(parts.exclude(result=None).values_list("pk", flat=True))
        for pk, wait in [*((pk, False) for pk in [*done, *numbers]), (min(numbers), True)]:
            with process_lock(f"part-{pk}", wait=wait) as mine:
                if not mine:
                    continue
                result = parts.values_list("result", flat=True).get(pk=pk)
                parts.filter(pk=pk).only("pk").delete()
            number = numbers.pop(pk)
            job.helped += result is not None
            yield number, work.function(given(number)) if result is None else from_bytes(work.result, bytes(result))
            break


def parts_help(run_id: int) -> None:
    """Work through the run's untaken parts, from the far end."""
    waiting = RunPart.objects.filter(run_id=run_id, run__status="running", result=None)
    for pk in list(waiting.order_by("-id").values_list("pk", flat=True)):
        with process_lock(f"part-{pk}", wait=False) as mine:
            if mine and (part := waiting.filter(pk=pk).first()):
                waiting.filter(pk=pk).update(result=part_do(part.run.kind, bytes(part.work)))
