import pytest
from django.urls import reverse

from common.models.roles import Role
from common.views.shell import shell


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
def test_a_roles_daily_pages_head_its_menu_and_no_page_is_lost(web, role):
    menu = web(role).get("/").context["menu"]
    daily = [entry["url_name"] for entry in menu["daily"]]
    rest = [entry["url_name"] for section in menu["sections"] for entry in section["links"]]
    assert 2 <= len(daily) <= 7 and shell.landing.get(role, daily[0]) == daily[0]
    assert sorted(daily + rest) == sorted(link.url_name for link in shell.links if role in link.shown_to)
