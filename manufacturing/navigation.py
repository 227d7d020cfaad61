from collections.abc import Iterator

from django.db.models import Count
from django.urls import reverse

from common.models import User
from common.roles import MANAGERS, SCHEDULERS, Role
from common.web.shell import Hit, Link, Todo, shell
from inventory.access import within
from manufacturing.models import ActionMessage, MpsChange
from manufacturing.views.work_orders import visible_work_orders

URGENCY = {"release": 85, "move_in": 82, "move_out": 35, "cancel": 34}


def todos(user: User) -> Iterator[Todo]:
    url = reverse("manufacturing:actions")
    if user.role in MANAGERS:
        yield Todo("schedule changes in the frozen zone", within(MpsChange.objects.all(), user).count(), url, 92)
    if user.role in SCHEDULERS:
        for kind, count in within(ActionMessage.objects.order_by(), user).values_list("kind").annotate(Count("id")):
            yield Todo(f"orders to {kind.replace('_', ' ')}", count, f"{url}?kind={kind}", URGENCY[kind])


def search(user: User, text: str) -> Iterator[Hit]:
    for order in visible_work_orders(user).filter(number__icontains=text)[:20]:
        yield Hit(
            "Work order",
            order.number,
            str(order.item_location),
            order.get_absolute_url(),
            order.number.lower() == text.lower(),
        )


shell.links += [
    Link("Make", "Actions", "manufacturing:actions", "bolt"),
    Link("Make", "Master schedule", "manufacturing:mps_list", "calendar_month"),
    Link("Make", "Capacity", "manufacturing:capacity", "bar_chart"),
    Link("Make", "What-if", "manufacturing:drafts", "alt_route"),
    Link("Make", "S&OP", "manufacturing:family", "groups"),
    Link("Make", "Work orders", "manufacturing:work_orders", "build"),
]
shell.todos.append(todos)
shell.searches.append(search)
shell.landing[Role.SCHEDULER] = "manufacturing:actions"
