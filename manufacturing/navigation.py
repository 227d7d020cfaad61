import re
from collections.abc import Iterator

from django.db.models import Count, Q, Sum
from django.urls import reverse
from django.utils import timezone

from common.models import User
from common.models.roles import MANAGERS, PLANNERS, SCHEDULERS, Role
from common.selectors.matches import matches
from common.views.shell import Hit, Link, Todo, shell
from inventory.selectors.access import within
from manufacturing.models import ActionMessage, MpsChange, RoutingStep, ShopSchedule, WorkOrder
from manufacturing.selectors.kanban import CODE, visible_loops
from manufacturing.selectors.late_orders import visible_late_orders
from manufacturing.selectors.rebuild_schedule import standings, visible_programmes
from manufacturing.selectors.records import plan_date
from manufacturing.selectors.visible import visible_returns, visible_work_orders
from manufacturing.services.rebuilds import JUDGES

ACTIONS = {
    "release": ("order[s] to release", 85),
    "send": ("subcontractor order[s] that [waits|wait] for our parts", 84),
    "move_in": ("order[s] to move in", 82),
    "doubted": ("work order[s] to confirm or close", 70),
    "move_out": ("order[s] to move out", 35),
    "cancel": ("order[s] to cancel", 34),
}


def todos(user: User) -> Iterator[Todo]:
    url = reverse("manufacturing:actions")
    if user.role in PLANNERS:
        late = visible_late_orders(user).filter(is_work_order=False)
        named = Count("customer", distinct=True, filter=~Q(customer=""))
        at_stake = late.aggregate(count=Count("pk"), value=Sum("value"), customers=named)
        yield Todo(
            "customer order line[s] that will be late", url=reverse("manufacturing:late_orders"), urgency=93, **at_stake
        )
    if user.role in MANAGERS:
        yield Todo("schedule change[s] in the frozen zone", within(MpsChange.objects.all(), user).count(), url, 92)
    if user.role in SCHEDULERS:
        for kind, count in within(ActionMessage.objects.order_by(), user).values_list("kind").annotate(Count("id")):
            yield Todo(ACTIONS[kind][0], count, f"{url}?kind={kind}", ACTIONS[kind][1])
        if published := ShopSchedule.objects.filter(in_force=True).values("supplied__last_work_order").first():
            new = visible_work_orders(user).filter(
                pk__gt=published["supplied__last_work_order"],
                status__in=WorkOrder.OPEN,
                item_location__item__in=RoutingStep.objects.values("item"),
            )
            yield Todo("work order[s] newer than the shop schedule", new.count(), reverse("manufacturing:shop"), 81)
        due = sum(
            bool(one.lots[0]) for one in standings(list(visible_programmes(user)), plan_date(timezone.localdate()))
        )
        yield Todo("lot[s] of cores to rebuild", due, reverse("manufacturing:rebuilds"), 55)
        cards = (card for loop in visible_loops(user).filter(active=True) for card in loop.cards.all())
        empty = sum(card.state == card.State.EMPTY for card in cards)
        yield Todo("empty kanban container[s] with no order", empty, reverse("manufacturing:kanban"), 80)
    if user.role in JUDGES:
        undecided = visible_returns(user).filter(undecided__gt=0).count()
        yield Todo("return[s] to decide", undecided, f"{reverse('manufacturing:returns')}?status=open", 45)


def search(user: User, text: str) -> Iterator[Hit]:
    for order in matches(visible_work_orders(user).filter(number__icontains=text), 20):
        yield Hit(
            "Work order",
            order.number,
            str(order.item_location),
            order.get_absolute_url(),
            order.number.lower() == text.lower(),
        )
    if number := re.fullmatch(r"RET-(\d{1,15})", text, re.IGNORECASE | re.ASCII):
        returns = Q(pk=int(number[1]))
    else:
        returns = Q(reference__iexact=text)
    for back in matches(visible_returns(user).filter(returns), 20):
        yield Hit("Return", back.number, str(back.item_location), back.get_absolute_url(), bool(number))
    if card := CODE.fullmatch(text):
        for loop in visible_loops(user).filter(pk=int(card[1])):
            yield Hit("Kanban card", text.upper(), str(loop.item_location), loop.get_absolute_url(), True)


shell.links += [
    Link("Stock", "Late orders", "manufacturing:late_orders", "running_with_errors"),
    Link("Make", "Actions", "manufacturing:actions", "bolt"),
    Link("Make", "Master schedule", "manufacturing:mps_list", "calendar_month"),
    Link("Make", "Schedule grid", "manufacturing:grid", "grid_on"),
    Link("Make", "Promise a date", "manufacturing:promise", "handshake"),
    Link("Make", "Capacity", "manufacturing:capacity", "bar_chart"),
    Link("Make", "What-if", "manufacturing:drafts", "alt_route"),
    Link("Make", "S&OP", "manufacturing:family", "groups"),
    Link("Make", "Work orders", "manufacturing:work_orders", "build"),
    Link("Make", "Shop schedule", "manufacturing:shop", "view_timeline"),
    Link("Make", "Dispatch", "manufacturing:dispatch", "format_list_numbered"),
    Link("Make", "Stations", "manufacturing:stations", "tablet"),
    Link("Make", "Subcontracting", "manufacturing:subcontracts", "move_up"),
    Link("Make", "Kanban", "manufacturing:kanban", "view_kanban"),
    Link("Make", "Returns", "manufacturing:returns", "assignment_return"),
    Link("Make", "Rebuilds", "manufacturing:rebuilds", "recycling"),
]
shell.todos.append(todos)
shell.searches.append(search)
shell.landing[Role.OPERATOR] = "manufacturing:stations"
