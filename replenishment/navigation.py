from collections.abc import Iterator

from django.db.models import Count
from django.urls import reverse
from django.utils import timezone

from common.models import User
from common.models.roles import BUYERS, MANAGERS, Role
from common.views.shell import Link, Todo, shell
from inventory.selectors.visible import late_lines
from replenishment.selectors.outlook import KINDS, can_wait, visible_advice
from replenishment.selectors.proposals import NARROWINGS, undecided

ADVICE = {
    "expedite": ("open line[s] to expedite", 91),
    "doubted": ("long overdue line[s] to confirm or cancel", 70),
    "cancel": ("open line[s] to cancel", 41),
    "defer": ("open line[s] to defer", 40),
}


def todos(user: User) -> Iterator[Todo]:
    if user.role not in BUYERS:
        return
    counts = undecided(user).aggregate(all=Count("id"), **{k: Count("id", filter=q) for k, q in NARROWINGS.items()})
    url = reverse("replenishment:worklist")
    if user.role in MANAGERS:
        yield Todo("line[s] escalated for approval", counts["escalated"], f"{url}?show=escalated", 95)
    else:
        yield Todo(
            "escalated line[s] that [waits|wait] for a manager", counts["escalated"], f"{url}?show=escalated", 20
        )
    yield Todo("line[s] that [runs|run] out before an order can arrive", counts["urgent"], f"{url}?show=urgent", 90)
    late = late_lines(user, timezone.localdate()).exclude(can_wait(user))
    yield Todo("late order line[s] to chase", late.count(), f"{reverse('replenishment:late')}?show=needed", 75)
    advised = visible_advice(user).aggregate(
        **{f"to_{kind}": Count("pk", filter=chosen) for kind, chosen in KINDS.items()}
    )
    for kind, (wording, urgency) in ADVICE.items():
        yield Todo(wording, advised[f"to_{kind}"], f"{reverse('replenishment:advice')}?show={kind}", urgency)
    yield Todo("proposed line[s] to decide", counts["all"] - counts["escalated"], url, 60)
    yield Todo("line[s] that [lacks|lack] a vendor or a price", counts["flagged"], f"{url}?show=flagged", 55)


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
shell.landing[Role.BUYER] = "replenishment:worklist"
