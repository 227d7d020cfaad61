"""Why the plan asks for each action, and what carrying out many will do."""

from collections import Counter
from datetime import date, timedelta
from typing import Any

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import TruncWeek

from common.methods.wording import counted, dated
from manufacturing.models import ActionMessage, FirmWeek, LateOrder, TimeFence

Kind = ActionMessage.Kind
DEEDS = {
    Kind.CANCEL: ("cancel", "work order"),
    Kind.RELEASE: ("release", "work order"),
    Kind.MOVE_IN: ("move in", "work order"),
    Kind.MOVE_OUT: ("move out", "work order"),
    Kind.SEND: ("send the parts of", "subcontract"),
}


def with_grounds(messages: QuerySet[ActionMessage], as_of: date) -> QuerySet[ActionMessage]:
    """With all that `reason_for` reads."""
    here = Q(item_location=OuterRef("item_location"))
    fences = TimeFence.objects.filter(Q(item=OuterRef("item_location__item")) | Q(item=None))
    late = LateOrder.objects.filter(here, is_work_order=True, source_id=OuterRef("work_order_id"))
    alike = ActionMessage.objects.filter(here, kind=Kind.RELEASE, due_on=OuterRef("due_on")).order_by()
    return messages.annotate(week=TruncWeek("due_on")).annotate(
        as_of=Value(as_of),
        firm=Exists(FirmWeek.objects.filter(here, draft=None, week=OuterRef("week"))),
        frozen_days=Subquery(fences.order_by(F("item").asc(nulls_last=True), "-id").values("frozen_days")[:1]),
        done_on=Subquery(late.values("as_it_stands_on")[:1]),
        releases=Subquery(alike.values("item_location").annotate(count=Count("pk")).values("count")),
    )


def _why_release(message: Any) -> str:
    if message.customer_line_id:
        why = "It is made for a customer order."
    elif message.firm:
        why = "Its week is firm, so it stands, needed or not."
    elif message.frozen_days and message.week < message.as_of + timedelta(message.frozen_days):
        why = "Its week is frozen, so it stands as it was planned."
    else:
        why = "Stock and open orders do not cover the need."
    return why + f" One of {message.releases} orders for that day." * (message.releases > 1)


def reason_for(message: Any) -> str:
    """`message` comes from `with_grounds`."""
    if message.kind == Kind.RELEASE:
        return _why_release(message)
    if message.kind == Kind.SEND:
        return "The subcontractor needs our parts to start."
    if message.kind == Kind.DOUBTED:
        return "It is long overdue, or its customer has cancelled."
    if message.kind == Kind.CANCEL:
        why = "No order or forecast in the plan needs it."
    else:
        gap = (message.needed_on - message.due_on).days
        days = counted(abs(gap), "day")
        why = f"It is not needed until {days} after it is due." if gap > 0 else f"It is needed {days} sooner."
    if message.done_on:
        harmless = message.kind == Kind.CANCEL or message.done_on <= message.needed_on
        why += f" It will be done late, on {dated(message.done_on)}{', but nothing waits for it' * harmless}."
    return why


def deeds_in_words(messages: QuerySet[ActionMessage]) -> str:
    """What carrying these out will do, with what cannot be undone first."""
    kinds = Counter(
        kind if kind == Kind.SEND or not line else None for kind, line in messages.values_list("kind", "order_line_id")
    )
    deeds = [f"{verb} {counted(kinds[kind], what)}" for kind, (verb, what) in DEEDS.items() if kinds[kind]]
    left = kinds[None] + kinds[Kind.DOUBTED]
    rest = f" It leaves {counted(left, 'action')} for a buyer or for you to decide." * bool(left)
    return f"This will {', '.join(deeds) or 'change nothing'}.{rest}"
