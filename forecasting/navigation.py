from collections.abc import Iterator

from django.urls import reverse

from common.models import User
from common.models.roles import PLANNERS
from common.views.shell import Link, Todo, shell
from forecasting.selectors.visible import open_exceptions


def todos(user: User) -> Iterator[Todo]:
    if user.role in PLANNERS:
        yield Todo(
            "forecast[s] [needs|need] a look", open_exceptions(user).count(), reverse("forecasting:exceptions"), 35
        )


shell.links += [
    Link("Forecast", "Forecasts", "forecasting:list", "show_chart"),
    Link("Forecast", "Exceptions", "forecasting:exceptions", "flag"),
    Link("Forecast", "Promotions", "forecasting:promotions", "sell"),
    Link("Forecast", "Accuracy", "forecasting:accuracy", "target"),
]
shell.todos.append(todos)
