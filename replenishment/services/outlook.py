from collections.abc import Iterable
from datetime import date
from typing import Any

from django.utils import timezone

from common.services.bulk import delete_where, insert_objects, insert_rows
from inventory.selectors.scope import Scope
from replenishment.models import LineAdvice, Outlook, Snapshot
from replenishment.planning.outlook import OUTLOOK_FIELDS

#: A whole plan holds this while it replaces the outlook, which it does before it takes `lock_stock`.
LOCK = "outlook"


def outlook_publish(rows: Iterable[tuple[Any, ...]], advice: list[LineAdvice], scope: Scope) -> None:
    at = OUTLOOK_FIELDS.index("item_location")
    delete_where(Outlook, scope.filter)
    insert_rows(Outlook, OUTLOOK_FIELDS, (row for row in rows if row[at] in scope))
    delete_where(LineAdvice, scope.filter)
    insert_objects(scope.own(advice))


def snapshots_publish(day: date, snapshots: list[Snapshot]) -> None:
    """Only a plan for today tells how the company stood on its day."""
    if day == timezone.localdate():
        Snapshot.objects.filter(day=day).delete()
        insert_objects(snapshots)
