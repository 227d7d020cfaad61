import io
import re

import pytest
from django.core.management import CommandError
from django.test import Client

from common.models import AuditEntry, Company, User
from common.services.users import setup_key
from inventory.models import Item
from tests import make

pytestmark = pytest.mark.django_db
NEW = "quite another phrase"


def answers(token):
    return Client().get("/api/v1/runs/", headers={"Authorization": f"Token {token}"}).status_code


def test_adduser_and_token(monkeypatch, client):
    monkeypatch.setattr("sys.stdin", io.StringIO(NEW + "\n"))
    make.command("adduser", "pat", "--role", "buyer", "--limit", "1000", "--password-stdin")
    assert User.objects.get().approval_limit == 1000
    assert client.post("/login/", {"username": "pat", "password": NEW}).status_code == 302
    assert answers(token := make.command("token", "pat").strip()) == 200
    User.objects.update(is_active=False)
    assert (answers(token), client.get("/").status_code) == (401, 302)
    with pytest.raises(CommandError, match="already exists"):
        make.command("adduser", "pat", "--role", "buyer")


def test_the_setup_link_works_once(client):
    form = {"company": "Pumps", "currency": "€", "name": "first", "password": NEW, "again": NEW}
    assert client.post("/setup/guess/", form).status_code == 403
    link = f"/setup/{setup_key()}/"
    assert "too common" in client.post(link, form | {"password": "password", "again": "password"}).text
    assert client.post(link, form).url == "/start/"
    assert Client().post(link, form | {"name": "second"}).status_code == 403
    assert (User.objects.get().role, Company.current().currency) == ("admin", "€")


def test_the_demos_buttons_exist_only_in_the_demo_which_stays_on_loopback(client, settings):
    make.user("buyer")
    assert client.post("/login/demo/", {"role": "buyer"}).status_code == 404
    settings.DEMO = True
    assert client.post("/login/demo/", {"role": "buyer"}).status_code == 302
    with pytest.raises(CommandError, match="only listens on this computer"):
        make.command("serve", "--demo", "--host", "localhost.invalid")


def test_an_admin_sets_rights_but_cannot_remove_the_last_admin(web):
    client, place = web("admin"), make.location()
    form = {"username": "pat", "role": "buyer", "approval_limit": 50, "locations": [place.pk]}
    assert client.post("/admin/common/user/add/", form | {"password1": NEW, "password2": NEW}).status_code == 302
    assert list(User.objects.get(username="pat").locations.all()) == [place]
    assert AuditEntry.objects.first().summary == "pat is buyer with a limit of 50.00; locations: MAIN"
    limited = form | {"username": "sam", "role": "admin", "password1": NEW, "password2": NEW}
    assert "every location. Untick" in client.post("/admin/common/user/add/", limited).text
    own = f"/admin/common/user/{make.user('admin').pk}/change/"
    assert "only admin" in client.post(own, {"username": "admin", "role": "buyer", "is_active": "on"}).text


def test_tokens_are_shown_once_and_can_be_revoked(web):
    client = web("buyer")
    token = re.search(r'id="token">(\w+)', client.post("/account/", {"token": ""}).text)[1]
    assert answers(token) == 200 and token not in client.get("/account/").text
    stored = make.user("buyer").tokens.get()
    assert web("viewer").post("/account/", {"revoke": stored.pk}).status_code == 404
    web("admin").post(f"/users/{stored.user_id}/access/", {"revoke": stored.pk})
    assert answers(token) == 401


@pytest.mark.parametrize("by_mail", [False, True])
def test_a_password_link_works_once(web, client, settings, mailoutbox, by_mail):
    person, settings.EMAIL_CONFIGURED = make.user("buyer"), by_mail
    User.objects.update(email="buyer@example.com")
    asked = client.post("/password/forgotten/", {"email": "buyer@example.com"}, follow=True)
    assert ("Ask an admin" in asked.text) != by_mail
    text = mailoutbox[0].body if by_mail else web("admin").post(f"/users/{person.pk}/access/", {"reset": ""}).text
    link = re.search(r"/password/set/[\w/-]+", text)[0]
    client.post(client.get(link).url, {"new_password1": NEW, "new_password2": NEW})
    assert User.objects.get(pk=person.pk).check_password(NEW)
    assert "has been used" in Client().get(link).text


def test_eight_wrong_passwords_lock_the_name(client):
    make.user("buyer")
    for _ in range(8):
        client.post("/login/", {"username": "buyer", "password": "wrong"})
    assert client.post("/login/", {"username": "buyer", "password": make.PASSWORD}).status_code == 429


def test_what_is_in_use_is_retired_and_not_deleted(web):
    client, item = web("admin"), make.item_location(on_hand=3).item
    page = client.post(f"/admin/inventory/item/{item.pk}/delete/", {"post": "yes"}).text
    assert "Retire them instead" in page and "A at MAIN" in page
    client.post("/admin/inventory/item/", {"action": "retire", "_selected_action": item.pk})
    assert [entry.active for entry in Item.objects.get().history.all()][:2] == [False, True]
