from collections.abc import Iterable
from datetime import date
from typing import Any

from django.utils import timezone

from common.services.bulk import delete_all, insert_objects, insert_rows
from replenishment.models import LineAdvice, Outlook, Snapshot
from replenishment.planning.outlook import OUTLOOK_FIELDS


def outlook_publish(rows: Iterable[tuple[Any, ...]], advice: list[LineAdvice]) -> None:
    delete_all(Outlook)
    insert_rows(Outlook, OUTLOOK_FIELDS, rows)
    delete_all(LineAdvice)
    insert_objects(advice)


def snapshots_publish(day: date, snapshots: list[Snapshot]) -> None:
    """Only a plan for today tells how the company stood on its day."""
    if day == timezone.localdate():
        Snapshot.objects.filter(day=day).delete()
        insert_objects(snapshots)
