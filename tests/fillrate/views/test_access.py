"""Every route, for every role and for no login, against tests/access.txt."""

import inspect
import re
from collections import defaultdict

import pytest
from django.contrib import admin
from django.test import Client
from django.urls import get_resolver, reverse
from django.views.generic import RedirectView

from studies.planning.frame import studies
from tests import make
from tests.access import BLANK, GROUPS, ROLES, RULES
from tests.visitor import Visitor

pytestmark = pytest.mark.django_db
# No record has this id, so a role that is let in gets 404 or 400, and changes nothing.
VALUES = defaultdict(lambda: 999_999, fault="no-cost", table="holidays", format="csv", kind="queue")


def _methods(view):
    if hasattr(view, "actions"):
        return {method.upper() for method in view.actions} - {"HEAD"}
    if hasattr(view, "view_class"):
        answered = {"GET", "POST"} & set(view.view_class()._allowed_methods())
        return {"GET"} if issubclass(view.view_class, RedirectView) else answered
    # A function is given every method, so its text has to say which it acts on.
    source = inspect.getsource(view)
    if re.search(r"^@(action|require_POST)", source, re.MULTILINE):
        return {"POST"}
    return {"GET", "POST"} if "POST" in source else {"GET"}


def _routes(patterns, prefix="/"):
    for pattern in patterns:
        path = prefix + re.sub(r"\(\?P<.*?\)|<.*?>", "*", str(pattern.pattern)).strip("^$")
        if getattr(pattern, "namespace", None) == "admin":
            yield from [("GET", path), ("POST", path)]
        elif hasattr(pattern, "url_patterns"):
            yield from _routes(pattern.url_patterns, path)
        else:
            path = re.sub(rf"^/api/v1/studies/({'|'.join(studies())})/", "/api/v1/studies/*/", path)
            yield from ((method, path) for method in _methods(pattern.callback))


def test_the_table_has_each_route_once_and_nothing_else():
    listed = sorted((rule.method, BLANK.sub("*", rule.path)) for rule in RULES)
    assert listed == sorted(set(_routes(get_resolver().url_patterns)))


def _verdict(response):
    if response.status_code == 302 and re.match(r"(/admin)?/login/\?next=", response.url):
        return "sign in"
    return {401: "401", 403: "403", 405: "405", 500: "500"}.get(response.status_code, "let in")


def _expected(rule, role):
    if rule.group in ("anyone", "link"):
        return "let in" if rule.group == "anyone" else "403"
    if role is None:
        return "401" if rule.is_api else "sign in"
    return "let in" if role in GROUPS[rule.group] else "403"


@pytest.fixture
def ask(monkeypatch):
    """ask(person, rules) gives the verdict on each rule."""
    # A run that is started stays queued, and the schema is not worked out again for each role.
    monkeypatch.setattr("common.services.runs._send", lambda run_id: None)
    monkeypatch.setattr("drf_spectacular.generators.SchemaGenerator.get_schema", lambda *_, **__: {})

    def verdicts(person, rules):
        visitor, found = Visitor(person), {}
        for rule in rules:
            # The wrong role is turned away before any record is read, so there is no need to go further than that.
            # The admin does, to show that every page stands an empty company and an empty form.
            short = rule.group in GROUPS and not (person and person.role == "admin")
            found[str(rule)] = _verdict(visitor.send(rule.method, rule.url(VALUES), stop_at_database=short))
        return found

    return verdicts


@pytest.mark.parametrize("role", [None, *ROLES])
def test_each_role_may_do_what_the_table_says(ask, role):
    found = ask(role and make.user(role), RULES)
    assert {str(rule): found[str(rule)] for rule in RULES if found[str(rule)] != _expected(rule, role)} == {}


def test_only_the_whole_company_rows_turn_away_a_person_who_is_limited_to_a_location(ask):
    rules = [rule for rule in RULES if "manager" in GROUPS.get(rule.group, [])]
    found = ask(make.user("manager", locations=[make.location()]), rules)
    assert {rule for rule, verdict in found.items() if verdict != "let in"} == {
        str(rule) for rule in rules if rule.whole_company
    }


@pytest.mark.parametrize("role", [None, "manager"])
def test_the_admins_rule_holds_on_every_master_data_screen(web, role):
    client = web(role) if role else Client()
    for model in admin.site._registry:
        listed = reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist")
        for screen in ("", "add/", "import/", "export/", "1/change/", "1/delete/", "1/history/", "1/access/"):
            assert _verdict(client.post(listed + screen)) == ("403" if role else "sign in"), listed + screen
