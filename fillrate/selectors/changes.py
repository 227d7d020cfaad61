"""What people have changed since a plan read it.

Every decision leaves an audit entry, every edit of master data a row of history, every movement a ledger entry, and
any other import a `Touch`. These only grow, so the ids seen so far mark a moment.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import Any

from django.apps import apps
from django.contrib.admin.models import LogEntry
from django.db.models import F, Max, Model, Q, QuerySet

from common.models import AuditEntry, Touch
from common.selectors.bulk import listed, raw_rows
from inventory.models import Demand, Item, ItemLocation, LedgerEntry, Vendor
from replenishment.models import PlannedUpTo

#: By table: the highest id, then the ids just below it that were missing. On PostgreSQL those may yet be committed.
Mark = dict[str, list[int]]
LATE_IDS = 5000
#: No plan reads these apps and tables. Whatever else cannot be traced to items counts for all of them.
UNPLANNED = {
    *("assembly", "axes", "integration", "quality", "studies"),
    *("common.import", "common.knownlayout", "common.schedule", "common.user"),
    *("inventory.carrier", "inventory.claim", "inventory.countplan", "inventory.signingroup"),
    *("replenishment.networkscenario", "replenishment.replay"),
}
UNPLANNED_ACTIONS = ["count.list", "count.enter", "vendor.chase", "vendor.forecast", "proposal.auto_approval"]
#: The way to their items, for records that do not point at one.
THROUGH = {
    "inventory.order": ["lines__item_location__item"],
    "inventory.shipment": ["lines__order_line__item_location__item", "lines__customer_line__item_location__item"],
    "inventory.vendor": ["terms__item"],
}


@cache
def _traces() -> list[Any]:
    histories = [model for model in apps.get_models() if hasattr(model, "history_object")]
    return [AuditEntry, LogEntry, LedgerEntry, Touch, *histories]


def mark_now() -> Mark:
    mark = {}
    for model in _traces():
        rows = model._base_manager.order_by()
        top = rows.aggregate(top=Max("pk"))["top"] or 0
        near = range(max(top - LATE_IDS, 0) + 1, top + 1)
        found = rows.filter(pk__gte=near.start, pk__lt=near.stop)
        whole = not top or found.count() == len(near)
        mark[model._meta.label] = [top, *([] if whole else set(near) - set(found.values_list("pk", flat=True)))]
    return mark


def _since(model: Any, mark: Mark) -> QuerySet[Any]:
    top, *missing = mark.get(model._meta.label, [0])
    return model._base_manager.order_by().filter(Q(pk__gt=top) | Q(pk__in=listed(missing)))


def _ways_to_items(model: type[Model]) -> list[str]:
    if model is Item:
        return ["id"]
    return THROUGH.get(model._meta.label_lower) or [
        field.name + "__item" * (field.related_model is ItemLocation)
        for field in model._meta.concrete_fields
        if field.related_model in (Item, ItemLocation)
    ]


def _matters(label: str) -> bool:
    return not {label, label.partition(".")[0]} & UNPLANNED


def _items(rows: QuerySet[Any], ways: list[str]) -> set[int]:
    return {pk for way in ways for (pk,) in raw_rows(rows.order_by().values_list(way).distinct()) if pk}


def _subjects(mark: Mark) -> dict[str, set[int]]:
    found = defaultdict(set)
    decided = _since(AuditEntry, mark).exclude(action__in=UNPLANNED_ACTIONS)
    for label, pk in raw_rows(decided.values_list("subject_type", "subject_id")):
        found[label].add(pk or 0)
    edited = _since(LogEntry, mark).values_list("content_type__app_label", "content_type__model", "object_id")
    for app, name, pk in edited:
        # History tells more, also of a record that is gone.
        if _matters(f"{app}.{name}") and not hasattr(apps.get_model(app, name), "history"):
            found[f"{app}.{name}"].add(int(pk))
    return found


def _touched(mark: Mark) -> Iterator[set[int] | None]:
    yield _items(_since(LedgerEntry, mark), ["item_location__item"])
    late = _since(LedgerEntry, mark).filter(order_line__received_on__gt=F("order_line__due_on"))
    # A vendor's lateness is in the safety stock of all its items.
    yield _items(Vendor.objects.filter(pk__in=late.values("order_line__order__vendor")), THROUGH["inventory.vendor"])
    imported = set(_since(Touch, mark).values_list("item_id", flat=True))
    yield None if None in imported else imported
    subjects = _subjects(mark)
    for history in (model for model in _traces() if hasattr(model, "history_object")):
        model, new = history.instance_type, _since(history, mark)
        if not (_matters(label := model._meta.label_lower) and new.exists()):
            continue
        if label in THROUGH:
            subjects[label] |= set(new.values_list("id", flat=True))
        elif ways := _ways_to_items(model):
            # Earlier versions too: a bill's line that names another part now also changes the part that it named.
            yield _items(history.objects.filter(id__in=new.values("id")), ways)
        else:
            yield None
    for label, ids in subjects.items():
        if _matters(label):
            model = apps.get_model(label)
            rows, ways = model._base_manager.filter(pk__in=listed(ids)), _ways_to_items(model)
            yield _items(rows, ways) if ways and (hasattr(model, "history") or rows.count() == len(ids)) else None


def touched_since(mark: Mark) -> set[int] | None:
    """The items, or None where a change may concern any."""
    found: set[int] = set()
    for items in _touched(mark):
        if items is None:
            return None
        found |= items
    return found


def sold_since_forecast(as_of: date) -> set[int]:
    """Items with sales that were no history yet on the day of the last plan, and are by `as_of`."""
    last = PlannedUpTo.objects.filter(as_of__lt=as_of).first()
    return (
        _items(Demand.objects.filter(date__gte=last.as_of, date__lt=as_of), ["item_location__item"]) if last else set()
    )
