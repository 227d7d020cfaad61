"""What of the runs a person may see, for pages and the API alike."""

from datetime import datetime, timedelta

from django.db.models import Exists, OuterRef, Q, QuerySet

from common.models import Run, User
from common.selectors.access import allowed_locations


def visible_runs(user: User) -> QuerySet[Run]:
    """Plans concern everyone. Other runs can name any location's records, so a limited person sees only their own."""
    runs = Run.objects.select_related("requested_by")
    return runs.filter(Q(kind="plan") | Q(requested_by=user)) if allowed_locations(user) else runs


def visible_warnings(run: Run, user: User | None) -> list[str]:
    allowed = allowed_locations(user)
    if not allowed or run.kind != "plan":
        return run.warnings
    placed = zip(run.warnings, run.warning_locations, strict=False)
    return [warning for warning, place in placed if place is None or place in allowed]


def given_up(now: datetime) -> QuerySet[Run]:
    """Scheduled runs of the last week that failed, with no later try or run of the same job."""
    later = Run.objects.filter(kind=OuterRef("kind"), title=OuterRef("title"), pk__gt=OuterRef("pk"))
    return Run.objects.filter(~Exists(later), retry=True, status="failed", finished_at__gte=now - timedelta(days=7))


def why_saves_wait() -> str:
    running = Run.objects.filter(status=Run.Status.RUNNING, kind__in=["plan", "import"])
    kind = running.values_list("kind", flat=True).first()
    return {"plan": "A plan is publishing its results", "import": "An import is being checked or loaded"}.get(
        kind or "", "Another change, such as an import by command, is being stored"
    )
