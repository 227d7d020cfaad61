"""What is read from the stored data as a whole: what is due, and where the trouble is."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from django.db.models import Case, Count, F, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce

from common.models import User
from quality.models import Alert, Cause, Characteristic, Study
from quality.selectors.access import visible
from quality.selectors.capability import HEADLINES

TROUBLE_DAYS = 90


def current_studies(user: User | None) -> QuerySet[Study]:
    studies = Study.objects.filter(current=True).select_related("characteristic__item", "characteristic__work_center")
    return visible(studies, user)


@dataclass(frozen=True)
class Due:
    characteristic: Characteristic
    due_at: datetime | None
    last_taken_at: datetime | None
    state: str


def due_list(user: User | None, now: datetime) -> list[Due]:
    """Longest waiting first. A subgroup is due from its time on, and overdue a quarter of an interval later."""
    lines = []
    for study in current_studies(user).filter(characteristic__active=True):
        due, grace = study.due_at, timedelta(minutes=(study.characteristic.interval_minutes or 0) / 4)
        state = "unscheduled" if due is None else "later" if due > now else "overdue" if due + grace < now else "due"
        lines.append(Due(study.characteristic, due, study.last_taken_at, state))
    return sorted(lines, key=lambda line: (line.due_at is None, line.due_at or now, line.characteristic.code))


def ranking(user: User | None, now: datetime) -> QuerySet[Any]:
    """Current studies, worst first: by open alerts, recent alerts, then the verdict and Ppk of their `Standing`."""

    def alerts(condition: Q) -> Coalesce:
        own = Alert.objects.filter(condition, characteristic=OuterRef("characteristic")).order_by()
        return Coalesce(Subquery(own.values("characteristic").annotate(n=Count("pk")).values("n")), 0)

    kept = {name: F(f"characteristic__standing__{name}") for name in ("state", "cpk", "ppk", "observed_ppm")}
    badness = Case(*(When(state=state, then=at) for at, state in enumerate(HEADLINES)))
    return (
        current_studies(user)
        .annotate(
            open_alerts=alerts(Q(closed_at=None)),
            recent_alerts=alerts(Q(opened_at__gte=now - timedelta(days=TROUBLE_DAYS))),
            **kept,
        )
        .annotate(verdict=badness)
        .order_by("-open_alerts", "-recent_alerts", "verdict", F("ppk").asc(nulls_last=True), "characteristic__code")
    )


def pareto(user: User | None, now: datetime) -> list[dict[str, Any]]:
    """The causes of recently closed alerts, commonest first, with their running share."""
    closed = visible(Alert.objects.filter(closed_at__gte=now - timedelta(days=TROUBLE_DAYS)), user)
    counts = list(closed.values_list("cause").annotate(n=Count("pk")).order_by("-n", "cause"))
    running = np.cumsum([n for _, n in counts])
    return [
        {"cause": cause, "label": Cause(cause).label, "alerts": n, "cumulative_share": float(so_far / running[-1])}
        for (cause, n), so_far in zip(counts, running, strict=True)
    ]
