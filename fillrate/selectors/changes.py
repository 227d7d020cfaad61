"""Whether anyone has saved anything since a plan began to read."""

from datetime import timedelta

from django.apps import apps
from django.contrib.admin.models import LogEntry
from django.db.models import Max
from django.utils import timezone

from common.models import AuditEntry
from forecasting.models import ForecastSetup, ItemLink
from inventory.models import LedgerEntry

#: A save is stamped before it commits, perhaps long before if it had to wait.
LONGEST_SAVE = timedelta(hours=1)


class Watch:
    """Every decision leaves an audit entry, and every edit of master data a row of history.

    They are counted, since on PostgreSQL a lower id may be committed after a higher one.
    """

    def __init__(self) -> None:
        self._since = timezone.now() - LONGEST_SAVE
        self._traces, self._versions, self._predecessors = self._count(), self._read_versions(), ItemLink.predecessors()

    def _count(self) -> list[int]:
        stamped = {AuditEntry: "at", LogEntry: "action_time"} | {
            model: "history_date" for model in apps.get_models() if hasattr(model, "history_object")
        }
        counts = [
            model._base_manager.filter(**{f"{name}__gte": self._since}).count() for model, name in stamped.items()
        ]
        return [*counts, LedgerEntry.objects.aggregate(last=Max("pk"))["last"] or 0]

    def _read_versions(self) -> set[tuple[int, int, int]]:
        return set(ForecastSetup.objects.values_list("item_location__item_id", "pk", "version"))

    def saw_changes(self) -> bool:
        return self._count() != self._traces

    def steered_items(self) -> set[int]:
        """Items whose forecast a person has changed, with those that take over from them or hand over to them."""
        steered = {item for item, _, _ in self._read_versions() - self._versions}
        ties = [*self._predecessors.items(), *ItemLink.predecessors().items()]
        return steered.union(*(tie for tie in ties if steered.intersection(tie)))
