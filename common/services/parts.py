"""Spreading a run's work over any workers that are free.

The run's own process takes parts too, and redoes any whose helper died. So it finishes with no helper at all, and
never waits for a worker slot that it is itself holding.
"""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from django.conf import settings
from django.db import connection

from common.methods.packing import from_bytes, to_bytes
from common.models import RunPart
from common.models.locks import process_lock
from common.services.broker import task_send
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


#: By kind of run, what its parts do. A part's row holds only data, never what to run.
WORK: dict[str, Work[Any, Any]] = {}


def _shared() -> bool:
    return connection.vendor == "postgresql" and settings.SERVER_BROKER and not connection.in_atomic_block


def spread(
    job: Job, work: Work[Given, Result], inputs: Sequence[Given], progress: Callable[[float], None]
) -> list[Result]:
    """Do `work`, which must be the run's kind's in `WORK`, on each input."""
    results: dict[int, Result] = {}
    if len(inputs) < 2 or not _shared():
        for number, given in enumerate(inputs):
            progress(number / len(inputs))
            results[number] = work.function(given)
        return list(results.values())
    parts = RunPart.objects.bulk_create(RunPart(run=job.run, work=to_bytes(one)) for one in inputs)
    try:
        _call_helpers(job.run.pk, len(parts) - 1)
        for wait in (False, True):
            for number, part in enumerate(parts):
                if number not in results:
                    with process_lock(f"part-{part.pk}", wait=wait) as mine:
                        if mine:
                            results[number] = _collect(part, work, inputs[number])
                    progress(len(results) / len(parts))
    finally:
        RunPart.objects.filter(run=job.run).delete()
    job.helped = sum(part.result is not None for part in parts)
    return [results[number] for number in range(len(parts))]


def _call_helpers(run_id: int, count: int) -> None:
    if not all(task_send("common.tasks.help_run", run_id) for _ in range(count)):
        log.warning("The broker is not answering, so run %s goes on alone.", run_id)


def _collect(part: RunPart, work: Work[Given, Result], given: Given) -> Result:
    part.result = RunPart.objects.values_list("result", flat=True).get(pk=part.pk)
    RunPart.objects.filter(pk=part.pk).delete()
    return work.function(given) if part.result is None else from_bytes(work.result, bytes(part.result))


def parts_help(run_id: int) -> None:
    """Work through the run's untaken parts, from the far end."""
    waiting = RunPart.objects.filter(run_id=run_id, run__status="running", result=None)
    for pk in list(waiting.order_by("-id").values_list("pk", flat=True)):
        with process_lock(f"part-{pk}", wait=False) as mine:
            if mine and (part := waiting.filter(pk=pk).first()):
                work = WORK[part.run.kind]
                waiting.filter(pk=pk).update(result=to_bytes(work.function(from_bytes(work.given, bytes(part.work)))))
