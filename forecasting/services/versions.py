"""One version for all that a planner can change about an item-location's forecast."""

from collections.abc import Iterable

from django.db.models import F

from common.bulk import batches
from common.errors import Conflict
from common.locks import serialize
from common.models import User
from common.roles import PLANNERS, require_role
from common.services.audit import audit_trail
from forecasting.models import ForecastSetup
from forecasting.services.forecasts import LOCK
from inventory.access import require_location
from inventory.models import ItemLocation


def version_of(item_location: ItemLocation) -> int:
    return ForecastSetup.objects.filter(pk=item_location.pk).values_list("version", flat=True).first() or 0


def versions_raise(ids: Iterable[int]) -> None:
    for batch in batches(ids):
        ForecastSetup.objects.bulk_create([ForecastSetup(item_location_id=pk) for pk in batch], ignore_conflicts=True)
        ForecastSetup.objects.filter(pk__in=batch).update(version=F("version") + 1)


def begin_change(user: User | None, item_location: ItemLocation, version: int) -> None:
    """Inside a transaction: check the person's rights, and that they were looking at the current version."""
    require_role(user, PLANNERS, "change a forecast")
    require_location(user, item_location.location_id)
    serialize(LOCK)
    if version != version_of(item_location):
        last = audit_trail(item_location).filter(action__startswith="forecast.").order_by("-pk").first()
        what = f" Last change, by {last.user or 'Fillrate'}: {last.summary}" if last else ""
        raise Conflict(f"This forecast was changed while you were working on it.{what}")
    versions_raise([item_location.pk])
