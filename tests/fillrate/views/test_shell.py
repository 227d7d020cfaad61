import re
from pathlib import Path

import pytest
from django.urls import reverse

from common.models.roles import Role
from common.views.shell import SECTIONS, Todo, shell


def test_every_menu_page_opens_on_an_empty_installation(web):
    client = web("admin")
    for url in ["/", *(reverse(link.url_name) for link in shell.links)]:
        assert client.get(url, follow=True).status_code == 200, url


def test_the_schema_has_no_warnings(api, tmp_path):
    from tests import make

    make.command("spectacular", "--fail-on-warn", "--validate", "--file", tmp_path / "schema.yaml")
    assert b"/api/v1/runs/" in api("viewer").get("/api/v1/schema/").content


def test_health_needs_no_login_and_all_else_does(client, db):
    assert client.get("/healthz").json() == {"status": "ok"}
    assert client.get("/").url == "/login/?next=/"
    assert client.get("/api/v1/runs/").status_code == 401


@pytest.mark.parametrize("role", Role.values)
def test_a_roles_menu_is_short_and_no_page_is_lost(web, role):
    client, daily = web(role), shell.daily[role]
    menu, page = client.get("/pages/").text.split("</nav>", 1)
    assert 2 <= len(daily) <= 9 and shell.landing.get(role, daily[0]) == daily[0]
    assert re.findall(r'<a [^>]*href="(.*?)"', menu.split("<nav")[1]) == ["/", "/", *map(reverse, daily), "/pages/"]
    for link in shell.links:
        assert (f'href="{reverse(link.url_name)}"' in page) == (role in link.shown_to), link


def test_search_finds_the_pages_that_are_open_to_a_role(web):
    def found(role, text):
        return [hit.label for hit in web(role).get("/search/", {"find": text}).context["hits"]]

    assert found("inspector", "promo") == ["Promotions"]
    assert (found("admin", "connections"), found("inspector", "connections")) == (["ERP connections"], [])


@pytest.mark.parametrize("role", ["buyer", "scheduler", "inspector", "admin"])
def test_a_roles_guide_names_each_page_where_that_role_finds_it(web, role):
    menu = web(role).get("/").context["menu"]
    daily = {entry["label"] for entry in menu["daily"]}
    others = {entry["label"] for section in menu["sections"] for entry in section["links"]} - daily
    guide = (Path(__file__).parents[3] / f"docs/guides/{role}.md").read_text()
    paths = [" ".join(bold.split()).split(" → ") for bold in re.findall(r"\*\*(.+?)\*\*", guide, re.S)]
    assert [path for path in paths if path[0] in SECTIONS and path[1:]] == []
    assert {path[1] for path in paths if path[0] == "All pages" and path[1:]} <= others
    assert daily & {path[0] for path in paths}


def test_an_admins_own_work_stands_above_other_peoples(web, monkeypatch):
    monkeypatch.setattr(shell, "todos", [*shell.todos, lambda user: [Todo("line to buy", 1, "/proposals/", 95)]])
    assert [todo.urgency for todo in web("admin").get("/").context["todos"]][-1] == 95
    assert len(web("admin").get("/").context["todos"]) > 1
