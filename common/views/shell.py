"""What the shell shows around every page. Each app adds its part in its `navigation` module."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import get_script_prefix, reverse
from django.utils import timezone
from django.utils.functional import SimpleLazyObject

from common.models import Company, User, roles
from common.selectors.health import health

SECTIONS = ["Buy", "Stock", "Forecast", "Make", "Quality", "Analyse", "System"]


@dataclass(frozen=True)
class Link:
    section: str
    label: str
    url_name: str
    icon: str
    shown_to: roles.Roles = roles.EVERYONE


@dataclass(frozen=True)
class Todo:
    """A line on the home page: `count` things to do. Higher urgency (0 to 100) comes first."""

    #: With "[one|many]" wherever the count changes a word, or "[s]" where it adds an ending.
    wording: str
    count: int
    url: str
    urgency: int = 50
    #: The money at stake, and the customers, where those are known.
    value: Decimal | float | None = None
    customers: int = 0
    #: About the installation. An admin sees everyone's work, and this above it.
    upkeep: bool = False

    @property
    def label(self) -> str:
        return re.sub(r"\[(?:(\w*)\|)?(\w+)]", r"\1" if self.count == 1 else r"\2", self.wording)


@dataclass(frozen=True)
class Hit:
    kind: str
    label: str
    detail: str
    url: str
    exact: bool = False


@dataclass
class Shell:
    links: list[Link] = field(default_factory=list)
    todos: list[Callable[[User], Iterable[Todo]]] = field(default_factory=list)
    searches: list[Callable[[User, str], Iterable[Hit]]] = field(default_factory=list)
    #: By role, the pages of its every day, by URL name. They are its menu, and "All pages" has the rest.
    daily: dict[str, list[str]] = field(default_factory=dict)
    #: For a role that has no to-do list, the page that it opens on, by URL name.
    landing: dict[str, str] = field(default_factory=dict)


shell = Shell()


@cache
def _links(role: str, _prefix: str) -> list[tuple[Link, str]]:
    return [(link, reverse(link.url_name)) for link in shell.links if role in link.shown_to]


def _menu(user: User, path: str) -> dict[str, Any]:
    links = _links(user.role, prefix := get_script_prefix())
    current = max((url for _, url in links if path.startswith(url)), key=len, default=None)
    return _drawn_menu(user.role, prefix, current, path == "/", path == "/pages/")


@cache
def _drawn_menu(role: str, prefix: str, current: str | None, at_home: bool, at_pages: bool) -> dict[str, Any]:
    """It holds nothing from the database, so it is drawn once."""
    links = _links(role, prefix)
    entries = {link.url_name: vars(link) | {"url": url, "current": url == current} for link, url in links}
    daily = [entries[name] for name in shell.daily.get(role, [])]
    visiting = [entry for entry in entries.values() if entry["current"] and entry not in daily]
    sections = []
    for name in SECTIONS:
        if own := [entry for entry in entries.values() if entry["section"] == name]:
            sections.append({"name": name, "links": own})
    menu = {"daily": daily, "visiting": visiting, "sections": sections, "at_home": at_home, "at_pages": at_pages}
    return menu | {"html": render_to_string("common/menu.html", menu)}


def context(request: HttpRequest) -> dict[str, Any]:
    values: dict[str, Any] = {"company": SimpleLazyObject(Company.current), "demo": settings.DEMO}
    user = getattr(request, "user", None)
    if isinstance(user, User):
        values["menu"] = SimpleLazyObject(lambda: _menu(user, request.path))
        values["health"] = SimpleLazyObject(lambda: health(timezone.now()))
        values["can"] = {
            "buy": user.role in roles.BUYERS,
            "mail": user.role in roles.BUYERS and settings.EMAIL_CONFIGURED,
            "schedule": user.role in roles.SCHEDULERS,
            "operate": user.role in roles.OPERATORS,
            "inspect": user.role in roles.INSPECTORS,
            "plan": user.role in roles.PLANNERS,
            "work": user.role in roles.STAFF,
            "manage": user.role in roles.MANAGERS,
            "administer": user.role in roles.ADMINS,
        }
    return values
