"""Single sign-on against a provider on loopback, second factors, and the lock behind a proxy."""

import base64
import hmac
import re
import socket
from datetime import timedelta
from ipaddress import ip_network

import environ
import pytest
import requests
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from django.utils import timezone

from common.methods.codes import step_of
from common.models import SecondFactor, User
from common.services.tokens import token_create
from fillrate.settings.sign_in import providers
from inventory.models import SignInGroup
from tests import make

pytestmark = [pytest.mark.django_db, pytest.mark.filterwarnings("ignore::DeprecationWarning")]
PASSWORD = "a long enough phrase"


def configured(**variables):
    env = environ.Env()
    env.ENVIRON = {f"FILLRATE_OIDC_{name}": value for name, value in variables.items()}
    return providers(env)


@pytest.fixture(scope="module")
def issuer():
    import oidc_provider_mock

    with pytest.MonkeyPatch.context() as patch, oidc_provider_mock.run_server_in_thread() as server:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
        yield f"http://localhost:{server.server_port}"


@pytest.fixture
def sign_in(issuer, settings):
    """sign_in(subject, groups) goes to the provider and back, and gives the last answer."""
    settings.SOCIALACCOUNT_PROVIDERS = configured(ISSUER=issuer, CLIENT_ID="fillrate", SECRET="s", NAME="Example ID")

    def go(subject, groups, client=None, start="", **claims):
        client = client or Client()
        requests.put(f"{issuer}/users/{subject}", json={"groups": groups, **claims}, timeout=10).raise_for_status()
        there = client.get(f"/login/with/company/{start}").url
        assert "code_challenge=" in there
        back = requests.post(there, data={"sub": subject}, allow_redirects=False, timeout=10).headers["Location"]
        return client.get(back)

    return go


def group(name, role, *locations, **more):
    made = SignInGroup.objects.create(name=name, role=role, every_location=not locations, **more)
    made.locations.set(locations)


def local(role, name):
    return User.objects.create_user(name, password=PASSWORD, role=role)


def signed_in(client):
    return client.get("/account/").status_code == 200


def test_groups_give_the_role_the_limit_and_the_locations(sign_in):
    east, west, south = (make.location(code) for code in ("EAST", "WEST", "SOUTH"))
    group("buy-east", "buyer", east, approval_limit=500, rank=1)
    group("buy-west", "buyer", west, rank=2)
    group("look-south", "viewer", south, rank=3)
    answer = sign_in(
        "s1", ["look-south", "buy-west", "buy-east", "canteen"], start="?next=/items/", email="a@example.com"
    )
    user = User.objects.get(username="a@example.com")
    assert (user.role, user.approval_limit, set(user.locations.all())) == ("buyer", 500, {east, west})
    assert (answer.url, user.limited, user.has_usable_password()) == ("/items/", True, False)
    assert signed_in(answer.client)
    assert answer.client.session.get_expiry_age() <= 12 * 3600


def test_an_unknown_person_gets_no_account(sign_in):
    group("buyers", "buyer")
    answer = sign_in("s2", ["canteen"])
    assert (answer.status_code, User.objects.count(), signed_in(answer.client)) == (403, 0, False)
    assert "canteen" in answer.text


def test_rights_follow_the_groups_at_each_sign_in(sign_in):
    group("admins", "admin")
    group("buyers", "buyer", make.location())
    sign_in("s3", ["admins"])
    assert User.objects.get().is_superuser
    earlier = sign_in("s3", ["buyers"]).client
    user = User.objects.get()
    assert (user.role, user.is_superuser, user.limited) == ("buyer", False, True)
    token_create(user=None, owner=user)
    assert sign_in("s3", []).status_code == 403
    assert (user.tokens.count(), user.locations.count(), signed_in(earlier)) == (0, 0, False)


def test_a_deactivated_person_stays_out(sign_in):
    group("buyers", "buyer")
    sign_in("s4", ["buyers"])
    User.objects.update(is_active=False)
    assert sign_in("s4", ["buyers"]).status_code == 403


def test_a_name_at_the_provider_takes_over_nobody(sign_in):
    admin = local("admin", "boss")
    group("all", "viewer")
    sign_in("s5", ["all"], preferred_username="Boss")
    admin.refresh_from_db()
    assert (admin.role, admin.identity, User.objects.get(role="viewer").username) == ("admin", "", "Boss-2")


def test_a_local_account_moves_over_but_the_last_admin_stays(sign_in, web):
    group("managers", "manager")
    for role, status in [("admin", 403), ("buyer", 302)]:
        client = web(local(role, role))
        assert "not your password" in client.post("/account/company/", {"password": "guess"}).text
        assert "Sign in with Example ID" in client.post("/account/company/", {"password": PASSWORD}).text
        assert sign_in("s6", ["managers"], client).status_code == status
    assert dict(User.objects.values_list("username", "role")) == {"admin": "admin", "buyer": "manager"}
    assert Client().post("/login/", {"username": "buyer", "password": PASSWORD}).status_code == 200


def test_a_callback_that_nobody_started_signs_nobody_in(sign_in, client):
    assert client.get("/login/with/company/callback/?code=1&state=2").status_code == 400


def test_a_local_admin_gets_in_while_the_provider_is_down(settings, client):
    local("admin", "boss")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        settings.SOCIALACCOUNT_PROVIDERS = configured(ISSUER=f"http://127.0.0.1:{deaf.getsockname()[1]}", CLIENT_ID="f")
        answer = client.get("/login/with/company/")
        assert (answer.status_code, "Local accounts can still" in answer.text) == (502, True)
        assert "Sign in with your company account" in client.get("/login/").text
        client.post("/login/", {"username": "boss", "password": PASSWORD})
    assert signed_in(client)


def test_a_provider_elsewhere_needs_https():
    with pytest.raises(ImproperlyConfigured, match="https"):
        configured(ISSUER="http://id.example", CLIENT_ID="f")


def app_code(key, steps_on=0):
    step = int(timezone.now().timestamp() // 30) + steps_on
    digest = hmac.digest(base64.b32decode(key), step.to_bytes(8, "big"), "sha1")
    return f"{(int.from_bytes(digest[digest[-1] & 15 :][:4], 'big') & 0x7FFFFFFF) % 10**6:06}"


def test_codes_match_the_standards_own_examples():
    # RFC 6238, appendix B: the last six digits.
    key = base64.b32encode(b"12345678901234567890").decode()
    assert (step_of("287082", key, 59), step_of("081804", key, 1111111109)) == (1, 37037036)
    assert step_of("287082", key, 59 + 60) is None


@pytest.fixture
def guarded(web):
    """A person who has set up an app: its key, and their recovery codes."""
    client = web(local("buyer", "kim"))
    key = re.search(r'id="key">(\w+)', client.get("/account/second-factor/").text)[1]
    assert "wrong" in client.post("/account/second-factor/", {"password": PASSWORD, "code": "no"}).text
    page = client.post("/account/second-factor/", {"password": PASSWORD, "code": app_code(key)}).text
    return key, re.findall(r"<li><code>(.*?)<", page)


def with_code(code):
    client = Client()
    assert client.post("/login/", {"username": "kim", "password": PASSWORD}).url == "/login/code/"
    client.post("/login/code/", {"code": code})
    return signed_in(client)


def test_each_code_signs_in_once(guarded):
    key, recovery = guarded
    code = app_code(key, 1)
    tried = ["", code, code, recovery[0].upper(), recovery[0]]
    assert [with_code(one) for one in tried] == [False, True, False, True, False]


def test_five_wrong_codes_make_the_right_one_wait(guarded):
    key, _ = guarded
    assert not any(with_code(code) for code in [*["12345"] * 5, app_code(key, 1)])
    SecondFactor.objects.update(locked_until=timezone.now() - timedelta(seconds=1))
    assert with_code(app_code(key, 1))


def test_an_admin_removes_a_lost_second_factor(guarded, web, client):
    web("admin").post(f"/users/{User.objects.get(username='kim').pk}/access/", {"second_factor": ""})
    client.post("/login/", {"username": "kim", "password": PASSWORD})
    assert signed_in(client)


@pytest.mark.parametrize(
    ("proxies", "guesser", "owner", "gets_in"),
    [
        (["127.0.0.1"], "203.0.113.9", "198.51.100.7", True),
        (["127.0.0.1", "10.0.0.0/8"], "203.0.113.9, 10.1.1.1", "198.51.100.7, 10.1.1.1", True),
        (["127.0.0.1"], "192.0.2.1, 203.0.113.9", "192.0.2.2, 203.0.113.9", False),
        ([], "203.0.113.9", "198.51.100.7", False),
    ],
)
def test_the_lock_believes_only_a_named_proxy(settings, client, proxies, guesser, owner, gets_in):
    settings.FILLRATE_PROXIES = [ip_network(name) for name in proxies]
    local("buyer", "kim")
    for _ in range(8):
        client.post("/login/", {"username": "kim", "password": "guess"}, headers={"X-Forwarded-For": guesser})
    client.post("/login/", {"username": "kim", "password": PASSWORD}, headers={"X-Forwarded-For": owner})
    assert signed_in(client) == gets_in
