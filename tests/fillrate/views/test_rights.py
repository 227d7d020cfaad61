"""Limits that must not fall away, and tokens that must not outlive their use."""

from datetime import timedelta

import pytest
from django.contrib import admin
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from common.models import ApiToken, Run, User
from common.services.tokens import token_create
from common.services.users import password_link_create
from replenishment.models import Proposal
from tests import make
from tests.fillrate.views.test_users import NEW, answers
from tests.replenishment.conftest import run_plan, short

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("how", ["unticked", "taken off the location", "location deleted"])
def test_a_limited_person_whose_last_location_goes_sees_none(api, web, how):
    make.item_location()
    own, boss = make.location("WEST"), web("admin")
    person = make.user("buyer")
    own.users.add(person)
    form = {"username": "buyer", "role": "buyer", "is_active": "on"}
    if how == "unticked":
        assert boss.post(f"/admin/common/user/{person.pk}/change/", form).status_code == 302
    elif how == "location deleted":
        own.delete()
    else:
        own.users.clear()
    client = api(person)
    assert client.get("/api/v1/item-locations/").json()["count"] == 0
    assert client.post("/api/v1/proposals/", {"sku": "A", "location": "MAIN", "quantity": 1}).status_code == 403
    boss.post(f"/admin/common/user/{person.pk}/change/", form | {"reach": "all"})
    assert client.get("/api/v1/item-locations/").json()["count"] == 1


@pytest.mark.parametrize("supplied", [False, True], ids=["excess elsewhere", "fair share"])
def test_a_transfers_working_keeps_the_senders_figures_from_a_limited_person(api, web, supplied):
    stock = 7351 if supplied else 97351
    sender = make.item_location(at="DC", on_hand=stock, order_point=0, order_level=4243)
    west = make.location("WEST", supplied_by=sender.location if supplied else None)
    short(at="WEST", need=9000)
    run_plan()
    line = Proposal.objects.get(kind="transfer")
    for person, told in ((make.user("buyer", "limited", locations=[west]), False), (make.user("buyer"), True)):
        for answer in (web(person).get(line.get_absolute_url()), api(person).get(f"/api/v1/proposals/{line.pk}/")):
            assert (f"has {stock:,} free" in answer.text) == told
            assert told or "4,243" not in answer.text


def test_a_plans_warnings_go_by_their_location_whatever_their_words(api, web):
    west = make.location("WEST")
    for sku, at in (("OWN", "WEST"), ("SECRET at WEST. ", "EAST"), ("OTHER", "EAST")):
        make.history(make.item_location(sku, at, forecast_method="decomposition"), [5] * 6, timezone.localdate())
    run_plan()
    person, run = make.user("buyer", locations=[west]), Run.objects.get()
    (warning,) = api(person).get(f"/api/v1/runs/{run.pk}/").json()["warnings"]
    assert "for OWN at WEST. The automatic" in warning
    assert ["SECRET" in web(who).get(run.get_absolute_url()).text for who in (person, "viewer")] == [False, True]


@pytest.mark.parametrize("revoke", [True, False])
@pytest.mark.parametrize("door", ["link", "own change", "admin's screen", "admin makes a link"])
def test_every_way_to_a_new_password_offers_to_revoke_tokens(web, door, revoke):
    owner, boss = make.user("buyer"), web("admin")
    token = token_create(user=None, owner=owner)
    form = dict.fromkeys(["new_password1", "new_password2", "password1", "password2"], NEW)
    form |= {"old_password": make.PASSWORD, "reset": ""} | ({"revoke_tokens": "on"} if revoke else {})
    client, url = {
        "link": lambda: (Client(), password_link_create(user=make.user("admin"), owner=owner)),
        "own change": lambda: (web(owner), "/password/"),
        "admin's screen": lambda: (boss, f"/admin/common/user/{owner.pk}/password/"),
        "admin makes a link": lambda: (boss, f"/users/{owner.pk}/access/"),
    }[door]()
    page = client.get(url, follow=True)
    assert 'name="revoke_tokens"' in page.text
    client.post(page.request["PATH_INFO"], form)
    assert User.objects.get(pk=owner.pk).check_password(NEW) == (door != "admin makes a link")
    assert answers(token) == (401 if revoke else 200)


def test_a_token_shows_its_last_use_and_can_expire(web, api, monkeypatch):
    page = web("buyer")
    token = make.command("token", "buyer", "--days", 30).strip()
    assert "No use recorded" in page.get("/account/").text
    assert answers(token) == 200
    assert "No use recorded" not in page.get("/account/").text
    stored = ApiToken.objects.get()
    assert api("viewer").delete(f"/api/v1/tokens/{stored.pk}/").status_code == 404
    for days, status in ((29, 200), (31, 401)):
        monkeypatch.setattr(timezone, "now", lambda days=days: stored.created_at + timedelta(days))
        assert answers(token) == status


def test_a_tampered_autocomplete_id_is_an_error_on_the_form(web):
    boss, tried = web("admin"), 0
    for model, screen in admin.site._registry.items():
        url = reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_add")
        for wrong in ("x", "9" * 30) if screen.autocomplete_fields else ():
            values = dict.fromkeys(screen.autocomplete_fields, wrong)
            assert (boss.get(url, values).status_code, boss.post(url, values).status_code) == (200, 200)
            tried += 1
    assert tried > 10
