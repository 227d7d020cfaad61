"""One version for all that a planner can change about an item-location's forecast."""

from collections.abc import Iterable

from django.db.models import F

from common.methods.batches import batches
from common.methods.errors import Conflict
from common.models import User
from common.models.locks import serialize
from common.models.roles import PLANNERS, require_role
from common.services.audit import audit_trail
from forecasting.models import ForecastSetup
from forecasting.selectors.versions import version_of
from forecasting.services.forecasts import LOCK
from inventory.models import ItemLocation
from inventory.selectors.access import require_location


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
