"""Fillrate's Celery worker, with places where a test can make it stand still in order to kill it there."""

import sys
import time

import django
from django.conf import settings

from fillrate.celery import app


def pausing(function, name):
    def paused(*args, **kwargs):
        result = function(*args, **kwargs)
        flag = settings.FILLRATE_HOME / f"pause-{name}"
        if flag.exists():
            flag.with_suffix(".reached").touch()
            deadline = time.monotonic() + 60
            while flag.exists() and time.monotonic() < deadline:
                time.sleep(0.05)
        return result

    return paused


def noting_answers(receive):
    def noted(pipe):
        if answer := receive(pipe):
            (settings.FILLRATE_HOME / "answered").touch()
        return answer

    return noted


if __name__ == "__main__":
    django.setup()
    from common.services import crew
    from fillrate import plan
    from fillrate.services import results
    from fillrate.services.results import Results
    from inventory.resources.demand import DemandHistory

    # The first two stand inside the transaction, after their rows are written.
    Results.publish_decisions = pausing(Results.publish_decisions, "plan")
    DemandHistory.load_coded = pausing(DemandHistory.load_coded, "import")
    results.stocking_compute = pausing(results.stocking_compute, sys.argv[1])
    plan.ROWS_A_PART, crew.spare_cores, crew._receive = 4, lambda: 1, noting_answers(crew._receive)
    app.start(["--quiet", "worker", "--pool=threads", "--concurrency=1", "--without-mingle", "--without-gossip"])
