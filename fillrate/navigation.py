from collections.abc import Iterator

from django.urls import reverse

from common.models import User
from common.models.roles import ADMINS
from common.views.shell import Link, Todo, shell
from fillrate.selectors.data_health import fault_kinds
from replenishment.models import Policy


def todos(user: User) -> Iterator[Todo]:
    if user.role in ADMINS:
        yield Todo(
            "company to set up: load its data and make the first plan",
            int(not Policy.objects.exists()),
            reverse("start"),
            79,
        )
        yield Todo("kind[s] of fault in the data", fault_kinds(user), reverse("data_health"), 55)


shell.links[:0] = [Link("Stock", "Items", "items", "inventory_2")]
shell.links.append(Link("System", "Data health", "data_health", "health_and_safety"))
shell.todos.append(todos)
