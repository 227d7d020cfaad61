"""Acceptance sampling by attributes: take n units, and accept the lot with at most c defectives. All is binomial."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

LARGEST_SAMPLE = 20_000
#: Two rejections within this many lots tighten inspection, and as many acceptances in a row end that.
RUN = 5


@dataclass(frozen=True)
class Plan:
    sample: int
    accept: int


def chance_to_accept(plan: Plan, defective: Any) -> Any:
    """The operating curve: for lots with this share `defective`."""
    return scipy.special.bdtr(plan.accept, plan.sample, defective)


def smallest_plan(good: float, producer_risk: float, bad: float, consumer_risk: float) -> Plan:
    """The least sample that rejects `good` lots, and accepts `bad` ones, with no more than these risks."""
    if not 0 < good < bad < 1:
        raise ValueError("The rejectable quality must be worse than the acceptable, and both between 0 and 100%.")
    if not (0 < producer_risk < 0.5 and 0 < consumer_risk < 0.5):
        raise ValueError("Each risk must be above 0 and below 50%.")
    accept = 0
    for sample in range(1, LARGEST_SAMPLE + 1):
        while scipy.special.bdtr(accept, sample, good) < 1 - producer_risk:
            accept += 1
        if scipy.special.bdtr(accept, sample, bad) <= consumer_risk:
            return Plan(sample, accept)
    raise ValueError(f"That takes a sample of over {LARGEST_SAMPLE:,}. Set the two qualities further apart.")


def quality_at(plan: Plan, chance: float) -> float:
    """The share defective at which a lot is accepted with this chance."""
    return float(scipy.special.betaincinv(plan.accept + 1, plan.sample - plan.accept, 1 - chance))


def outgoing_limit(plan: Plan, lot: float = math.inf) -> tuple[float, float]:
    """The AOQL, the worst average share defective that gets through if rejected lots are sorted, and where it is."""
    incoming = np.linspace(0, quality_at(plan, 0.01), 4001)
    outgoing = incoming * chance_to_accept(plan, incoming) * max(1 - plan.sample / lot, 0)
    return float(outgoing.max()), float(incoming[outgoing.argmax()])


def severity(accepted: Iterable[bool], skip_after: int = 0) -> str:
    """`normal`, `tightened` or `skipping`, after a vendor's inspected lots, oldest first.

    Lots are skipped after `skip_after` acceptances in a row at normal inspection, until one is rejected.
    """
    state, run = "normal", 0
    recent: list[bool] = []
    for passed in accepted:
        recent, run = [*recent, passed][-RUN:], (run + 1) * passed
        if state == "tightened":
            if run == RUN:
                state, recent, run = "normal", [], 0
        elif recent.count(False) >= 2:
            state = "tightened"
        else:
            state = "skipping" if 0 < skip_after <= run else "normal"
    return state


def plan_for(plan: Plan, state: str, lot: float) -> Plan:
    """Tightened inspection accepts one fewer or, where none is accepted, samples 60% more.

    A lot that is smaller than the sample is inspected whole, and may have the same share defective.
    """
    if state == "tightened":
        plan = Plan(plan.sample, plan.accept - 1) if plan.accept else Plan(math.ceil(plan.sample * 1.6), 0)
    whole = max(math.ceil(lot), 1)
    return plan if plan.sample <= whole else Plan(whole, plan.accept * whole // plan.sample)
