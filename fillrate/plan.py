"""The plan run. Steps work in memory, one after another; one transaction then publishes them all."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db import transaction

from common.errors import Refused
from common.jobs import Job
from forecasting.services.forecasts import forecasts_compute, forecasts_load, forecasts_publish
from inventory.catalogue import load_catalogue

STEPS = ("forecast", "policy", "mrp", "proposals")
HORIZON = 18
LONGEST_HORIZON = 60


def request(*, as_of: date | None = None, horizon: int = HORIZON, steps: Sequence[str] | None = None) -> dict[str, Any]:
    """The arguments with which `run_start` or `run_now` makes a plan."""
    if not 1 <= horizon <= LONGEST_HORIZON:
        raise Refused(f"The horizon must be 1 to {LONGEST_HORIZON} months.")
    chosen = [step for step in STEPS if step in (steps or STEPS)]
    title = "Whole plan" if len(chosen) == len(STEPS) else f"Plan: {', '.join(chosen)}"
    params = {"as_of": as_of and as_of.isoformat(), "horizon": horizon, "steps": chosen}
    return {"kind": "plan", "title": title, "params": params}


def carry_out(job: Job, *, as_of: date, horizon: int, steps: Sequence[str]) -> None:
    catalogue = load_catalogue()
    computed = forecasts_compute(job, catalogue, as_of, horizon) if "forecast" in steps else None
    forecasts = computed.forecasts if computed else forecasts_load(catalogue, as_of, horizon)
    with transaction.atomic():
        if computed:
            forecasts_publish(computed)
        job.succeed(f"Planned {len(forecasts.ids):,} item-locations as of {as_of}.")
