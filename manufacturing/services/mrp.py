from typing import Any

from django.db.models import Q

from common.selectors.bulk import listed
from common.services.bulk import delete_all, insert_objects, insert_rows
from manufacturing.models import ActionMessage, DeclinedChange, LateOrder, MpsChange, MrpRecord, PlanSnapshot
from manufacturing.planning.mrp import MESSAGE_FIELDS, RECORD_FIELDS, MrpResult


def _requests_publish(requests: list[MpsChange], among: Q) -> None:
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


def mrp_publish(result: MrpResult, ids: set[int] | None = None) -> None:
    """In place of all that the last run found, or only of that for some item-locations."""
    among = Q() if ids is None else Q(item_location__in=listed(ids))
    for model, fields, rows in (
        (MrpRecord, RECORD_FIELDS, result.records),
        (ActionMessage, MESSAGE_FIELDS, result.messages),
    ):
        if ids is None:
            delete_all(model)
        else:
            model.objects.filter(among).delete()
        at = fields.index("item_location")
        insert_rows(model, fields, rows if ids is None else [row for row in rows if row[at] in ids])
    _requests_publish([one for one in result.requests if ids is None or one.item_location_id in ids], among)
    if result.snapshot:
        PlanSnapshot.objects.exclude(pk__in=list(PlanSnapshot.objects.values_list("pk", flat=True)[:1])).delete()
        result.snapshot.save()


def late_orders_publish(late: list[LateOrder]) -> None:
    delete_all(LateOrder)
    insert_objects(late)
