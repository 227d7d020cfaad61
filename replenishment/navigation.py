from collections.abc import Iterator
from typing import Any

from django.db.models import Count, Q, QuerySet, Sum
from django.urls import reverse
from django.utils import timezone

from common.models import User
from common.models.roles import BUYERS, MANAGERS
from common.views.shell import Link, Todo, shell
from inventory.selectors.access import within
from inventory.selectors.visible import late_lines
from replenishment.models import Proposal
from replenishment.selectors.outlook import KINDS, to_chase, visible_advice
from replenishment.selectors.proposals import NARROWINGS, undecided

LINES = {
    "urgent": ("line[s] that [runs|run] out before an order can arrive", 90),
    "open": ("proposed line[s] to decide", 60),
    "flagged": ("line[s] that [lacks|lack] a vendor or a price", 55),
}
ADVICE = {
    "expedite": ("open line[s] to expedite", 91),
    "doubted": ("long overdue line[s] to confirm or cancel", 70),
    "cancel": ("open line[s] to cancel", 41),
    "defer": ("open line[s] to defer", 40),
}


def todos(user: User) -> Iterator[Todo]:
    if user.role not in BUYERS:
        return
    lines = _totals(undecided(user), NARROWINGS)
    url, waits = reverse("replenishment:worklist"), "escalated line[s] that [waits|wait] for a manager"
    escalated = ("line[s] escalated for approval", 95) if user.role in MANAGERS else (waits, 20)
    yield from _lines(lines, url, LINES | {"escalated": escalated})
    late = late_lines(user, timezone.localdate()).filter(to_chase(user))
    yield Todo("late [delivery|deliveries] to chase", late.count(), f"{reverse('replenishment:late')}?show=needed", 75)
    refused = Proposal.objects.filter(escalated_by=user, status="rejected", away_until__gt=timezone.localdate())
    put_off = within(refused, user).exclude(decided_by=user).aggregate(count=Count("pk"), value=Sum("value"))
    url = f"{reverse('replenishment:decided')}?status=rejected"
    yield Todo("line[s] that you escalated and a manager put off", url=url, urgency=58, **put_off)
    yield from _lines(_totals(visible_advice(user), KINDS), reverse("replenishment:advice"), ADVICE)


def _totals(rows: QuerySet[Any], kinds: dict[str, Q]) -> dict[str, Any]:
    counts = {f"{kind}_count": Count("pk", filter=chosen) for kind, chosen in kinds.items()}
    return rows.aggregate(**counts, **{f"{kind}_value": Sum("value", filter=chosen) for kind, chosen in kinds.items()})


def _lines(totals: dict[str, Any], url: str, kinds: dict[str, tuple[str, int]]) -> Iterator[Todo]:
    for kind, (wording, urgency) in kinds.items():
        yield Todo(wording, totals[f"{kind}_count"], f"{url}?show={kind}", urgency, totals[f"{kind}_value"])


shell.links[:0] = [Link("Buy", "Worklist", "replenishment:worklist", "shopping_cart")]
shell.links += [
    Link("Buy", "Advice", "replenishment:advice", "swap_horiz"),
    Link("Buy", "Late deliveries", "replenishment:late", "schedule"),
    Link("Buy", "Purchase plan", "replenishment:purchase_plan", "calendar_month"),
    Link("Buy", "Decided lines", "replenishment:decided", "task_alt"),
    Link("Analyse", "Overview", "replenishment:overview", "donut_small"),
    Link("Analyse", "Replay", "replenishment:replay", "replay"),
    Link("Analyse", "Exchange curve", "replenishment:exchange", "show_chart"),
    Link("Analyse", "Network", "replenishment:scenarios", "hub"),
]
shell.todos.append(todos)
