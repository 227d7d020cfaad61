"""A very large plan by one Celery worker and by two, with each one's memory, and what ten would take.

    python -m benchmarks.workers [ITEM_LOCATIONS]

Set DATABASE_URL for PostgreSQL, and CELERY_BROKER_URL. Exits with status 1 if a process needs over 2 GiB.
"""

import os
import subprocess
import sys
import time
from collections import defaultdict
from datetime import date, timedelta
from math import ceil
from statistics import median

import django

from benchmarks.company import PLACES
from benchmarks.plan_scale import generate
from benchmarks.scratch import fillrate, scratch_installation, tidy

WORKER = "-m celery -A fillrate.celery -q worker --pool=solo --without-mingle --without-gossip"
MOST_MEBIBYTES, LONGEST = 2048, 3600


def plan_by(count: int, as_of: date) -> tuple[dict[str, float], list[float]]:
    """Seconds in each step, and each worker's peak in MiB."""
    from common.services.runs import run_start
    from fillrate import plan

    tidy()
    workers = [subprocess.Popen([sys.executable, *WORKER.split()], stdout=subprocess.DEVNULL) for _ in range(count)]
    steps = defaultdict[str, float](float)
    try:
        run, end = run_start(user=None, **plan.request(as_of=as_of)), time.monotonic() + LONGEST
        while not run.finished and (before := time.monotonic()) < end:
            time.sleep(0.5)
            steps[run.step] += time.monotonic() - before
            run.refresh_from_db()
    finally:
        for worker in workers:
            worker.terminate()
        peaks = [os.wait4(worker.pid, 0)[2].ru_maxrss / 1024 for worker in workers]
    if run.status != "succeeded":
        raise SystemExit(f"The plan did not succeed. {run.outcome}")
    steps.pop("")
    return steps, sorted(peaks, reverse=True)


def own_share(as_of: date) -> float:
    """The seconds in which the run's own process hands out every part and stages its result. No one can help it."""
    from common.methods.packing import from_bytes, to_bytes
    from common.models import Run, RunPart
    from common.services.staging import staging
    from fillrate.plan import HORIZON, PART, ROWS_A_PART, STEPS
    from fillrate.planning.stocking import Brief
    from fillrate.services.results import Results
    from inventory.models import Item, ItemLocation
    from replenishment.planning.policies import published_terms
    from replenishment.selectors.stocking import planning_catalogue

    items = Item.objects.order_by("pk").values_list("pk", flat=True)[: ROWS_A_PART // len(PLACES)]
    catalogue, times = planning_catalogue(as_of, list(items)), []
    brief = Brief(catalogue, as_of, HORIZON, list(STEPS), published_terms(catalogue))
    parts = RunPart.objects.filter(run=(run := Run.objects.latest("pk")))
    done = RunPart.objects.create(run=run, work=b"", result=to_bytes(PART.function(brief)))
    with staging() as stage:
        for number in range(5):
            started = time.perf_counter()
            RunPart.objects.create(run=run, work=to_bytes(brief))
            result = parts.values_list("result", flat=True).get(pk=done.pk)
            Results(stage, STEPS).add(number, from_bytes(PART.result, bytes(result or b"")))
            times.append(time.perf_counter() - started)
    parts.delete()
    return median(times) * ceil(ItemLocation.objects.count() / ROWS_A_PART)


def measure() -> float:
    django.setup()
    found = {count: plan_by(count, date.today() + timedelta(count - 2)) for count in (1, 2)}
    for count, (steps, peaks) in found.items():
        each = ", ".join(f"{step.lower()} {seconds:.0f}" for step, seconds in steps.items())
        print(f"{count} working: {sum(steps.values()):.0f} s ({each}); MiB: {', '.join(f'{one:.0f}' for one in peaks)}")
    alone, own = found[1][0], own_share(date.today())
    ten = sum(alone.values()) - alone["Planning"] + max(alone["Planning"] / 10, own)
    print(f"Of the planning, {own:.0f} s cannot be shared. Ten with a core each would take {ten:.0f} s")
    return max(max(peaks) for _, peaks in found.values())


if __name__ == "__main__":
    os.environ["FILLRATE_QUEUE"] = f"fillrate-benchmark-{os.getpid()}"
    with scratch_installation():
        generate(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000)
        first = fillrate("plan", "--as-of", date.today() - timedelta(2))
        print(f"The first plan, which also classes every item-location: {first}", flush=True)
        peak = max(measure(), first.mebibytes)
    sys.exit(peak > MOST_MEBIBYTES)
