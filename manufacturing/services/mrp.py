from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Q

from common.selectors.bulk import listed
from common.services.bulk import delete_rows, delete_where, insert_objects, insert_rows
from inventory.selectors.scope import Scope
from manufacturing.methods.snapshots import Snapshot
from manufacturing.models import ActionMessage, DeclinedChange, LateOrder, MpsChange, MrpRecord, PlanSnapshot
from manufacturing.planning.mrp import MESSAGE_FIELDS, RECORD_FIELDS, MrpResult, Rows


def requests_publish(requests: list[MpsChange], among: Q) -> None:
    """One that is unchanged keeps its row. None takes the place of a person's, or repeats what was turned down."""

    def key(change: MpsChange | DeclinedChange) -> tuple[Any, ...]:
        return change.item_location_id, change.week, change.quantity

    wanted, stored = {key(request): request for request in requests}, list(MpsChange.objects.filter(among))
    declined = list(DeclinedChange.objects.filter(among))
    DeclinedChange.objects.filter(pk__in=listed(one.pk for one in declined if key(one) not in wanted)).delete()
    stale = [one.pk for one in stored if one.requested_by_id is None and key(one) not in wanted]
    MpsChange.objects.filter(pk__in=listed(stale)).delete()
    settled = {key(one)[:2] for one in stored if one.requested_by_id or key(one) in wanted}
    settled |= {key(one)[:2] for one in declined if key(one) in wanted}
    insert_objects([request for request in requests if key(request)[:2] not in settled])


def _messages_publish(messages: Rows, scope: Scope) -> None:
    """One that is unchanged keeps its id: someone may be about to act on it."""

    def key(row: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(round(float(value), 6) if isinstance(value, float | Decimal) else value for value in row)

    stored, new = defaultdict(list), []
    for pk, *row in ActionMessage.objects.filter(scope.filter).values_list("pk", *MESSAGE_FIELDS):
        stored[key(row)].append(pk)
    for message in messages:
        if alike := stored[key(message)]:
            alike.pop()
        else:
            new.append(message)
    delete_rows(ActionMessage, [pk for ids in stored.values() for pk in ids])
    insert_rows(ActionMessage, MESSAGE_FIELDS, new)


def mrp_publish(result: MrpResult, scope: Scope) -> None:
    """In place of what the last run found for `scope`."""
    record_at, message_at = (fields.index("item_location") for fields in (RECORD_FIELDS, MESSAGE_FIELDS))
    delete_where(MrpRecord, scope.filter)
    insert_rows(MrpRecord, RECORD_FIELDS, (row for row in result.records if row[record_at] in scope))
    _messages_publish([row for row in result.messages if row[message_at] in scope], scope)
    requests_publish(scope.own(result.requests), scope.filter)


def snapshot_publish(figures: Snapshot, as_of: date, last_customer_line: int) -> None:
    PlanSnapshot.objects.exclude(pk__in=list(PlanSnapshot.objects.values_list("pk", flat=True)[:1])).only("pk").delete()
    PlanSnapshot.objects.create(as_of=as_of, last_customer_line=last_customer_line, figures=figures.packed())


def late_orders_publish(late: list[LateOrder], scope: Scope) -> None:
    delete_where(LateOrder, scope.filter)
    insert_objects(scope.own(late))
