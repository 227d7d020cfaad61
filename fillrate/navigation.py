import re
from collections.abc import Iterator

from django.urls import reverse

from common.models import User
from common.models.roles import ADMINS, Role
from common.views.shell import Hit, Link, Todo, shell
from fillrate.selectors.data_health import fault_kinds
from replenishment.models import Policy


def todos(user: User) -> Iterator[Todo]:
    if user.role in ADMINS:
        yield Todo(
            "company to set up: load its data and make the first plan",
            int(not Policy.objects.exists()),
            reverse("start"),
            79,
            upkeep=True,
        )
        yield Todo("kind[s] of fault in the data", fault_kinds(user), reverse("data_health"), 55, upkeep=True)


def search(user: User, text: str) -> Iterator[Hit]:
    for link in shell.links:
        if user.role in link.shown_to and any(
            link.label.casefold().startswith(text.casefold(), word.start()) for word in re.finditer(r"\w+", link.label)
        ):
            yield Hit("Page", link.label, link.section, reverse(link.url_name))


shell.links[:0] = [Link("Stock", "Items", "items", "inventory_2")]
shell.links.append(Link("System", "Data health", "data_health", "health_and_safety"))
shell.todos.append(todos)
shell.searches.append(search)
LATE_ORDERS = "manufacturing:late_orders"
shell.daily |= {
    Role.BUYER: [
        *("replenishment:worklist", "replenishment:advice", "inventory:orders", "replenishment:late"),
        *(LATE_ORDERS, "forecasting:exceptions", "items"),
    ],
    Role.SCHEDULER: [
        *(f"manufacturing:{name}" for name in ("actions", "mps_list", "work_orders", "shop", "capacity", "promise")),
        LATE_ORDERS,
    ],
    Role.INSPECTOR: [
        *(f"quality:{name}" for name in ("due", "alerts", "incoming", "nonconformances", "overview", "holds")),
        *("quality:parts", "quality:gauges", "inventory:lots"),
    ],
    Role.OPERATOR: ["manufacturing:stations", "manufacturing:dispatch"],
    Role.MANAGER: ["replenishment:worklist", LATE_ORDERS, "replenishment:overview", "replenishment:replay", "items"],
    Role.ADMIN: ["common:imports", "data_health", "integration:syncs", "common:runs", "admin:index"],
    Role.VIEWER: ["items", "inventory:orders", LATE_ORDERS, "replenishment:overview"],
}
