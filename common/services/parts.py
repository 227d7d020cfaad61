"""Spreading a run's work over any workers that are free.

The run's own process takes parts too, and redoes any whose helper died. So it finishes with no helper at all, and
never waits for a worker slot that it is itself holding.
"""

import logging
import pickle
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from django.conf import settings
from django.db import connection

from common.jobs import Job
from common.locks import process_lock
from common.models import RunPart
from common.services.broker import task_send

log = logging.getLogger(__name__)
Given = TypeVar("Given")
Result = TypeVar("Result")


def _shared() -> bool:
    return connection.vendor == "postgresql" and settings.SERVER_BROKER and not connection.in_atomic_block


def spread(
    job: Job, function: Callable[[Given], Result], inputs: Sequence[Given], progress: Callable[[float], None]
) -> list[Result]:
    """Return `function` of each input. It must be a module-level function that writes nothing."""
    results: dict[int, Result] = {}
    if len(inputs) < 2 or not _shared():
        for number, given in enumerate(inputs):
            progress(number / len(inputs))
            results[number] = function(given)
        return list(results.values())
    # Parts pass only between this installation's own processes, through its own database.
    parts = RunPart.objects.bulk_create(RunPart(run=job.run, work=pickle.dumps((function, one))) for one in inputs)
    try:
        _call_helpers(job.run.pk, len(parts) - 1)
        for wait in (False, True):
            for number, part in enumerate(parts):
                if number not in results:
                    with process_lock(f"part-{part.pk}", wait=wait) as mine:
                        if mine:
                            results[number] = _collect(part, function, inputs[number])
                    progress(len(results) / len(parts))
    finally:
        RunPart.objects.filter(run=job.run).delete()
    job.helped = sum(part.result is not None for part in parts)
    return [results[number] for number in range(len(parts))]


def _call_helpers(run_id: int, count: int) -> None:
    if not all(task_send("help_run", run_id) for _ in range(count)):
        log.warning("The broker is not answering, so run %s goes on alone.", run_id)


def _collect(part: RunPart, function: Callable[[Any], Result], given: Any) -> Result:
    part.result = RunPart.objects.values_list("result", flat=True).get(pk=part.pk)
    RunPart.objects.filter(pk=part.pk).delete()
    return function(given) if part.result is None else pickle.loads(part.result)


def parts_help(run_id: int) -> None:
    """Work through the run's untaken parts, from the far end."""
    waiting = RunPart.objects.filter(run_id=run_id, run__status="running", result=None)
    for pk in list(waiting.order_by("-id").values_list("pk", flat=True)):
        with process_lock(f"part-{pk}", wait=False) as mine:
            if mine and (part := waiting.filter(pk=pk).first()):
                function, given = pickle.loads(part.work)
                waiting.filter(pk=pk).update(result=pickle.dumps(function(given)))
