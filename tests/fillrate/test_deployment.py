"""What holds behind the reverse proxy of docs/operations.md."""

import os
import subprocess
import sys
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client

from tests import make

pytestmark = pytest.mark.django_db


def test_check_deploy_is_clean_behind_https(tmp_path):
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("DATABASE", "DJANGO"))} | {
        "DJANGO_SETTINGS_MODULE": "fillrate.settings",
        "FILLRATE_HOME": str(tmp_path),
        "FILLRATE_HTTPS": "1",
        "FILLRATE_HOSTS": "planning.example",
    }
    command = [sys.executable, "-m", "django", "check", "--deploy", "--fail-level", "WARNING"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "no issues (0 silenced)" in done.stdout


@pytest.mark.parametrize("url", ["/login/", "/", "/nowhere/", "/api/v1/runs/", "/tables/items.csv", "/admin/"])
def test_the_content_security_policy_allows_only_fillrates_own_scripts(web, url):
    for client in (Client(), web("admin")):
        sent = client.get(url).headers["Content-Security-Policy"]
        policy = {name: sources for name, *sources in map(str.split, sent.split(";"))}
        assert policy["script-src"] == ["'self'", *["'unsafe-eval'"] * (url == "/admin/")]
        assert (policy["default-src"], policy["frame-ancestors"]) == (["'self'"], ["'none'"])


def sign_in(name, password, **headers):
    """Every request has the proxy's address."""
    return Client(REMOTE_ADDR="127.0.0.1").post("/login/", {"username": name, "password": password}, headers=headers)


def test_behind_the_proxy_wrong_passwords_lock_one_name_and_no_one_else():
    make.user("buyer"), make.user("manager")
    for attempt in range(9):
        for name in ("buyer", "", f"typo{attempt}"):
            # A header that the sender chooses must not give them more tries.
            sign_in(name, "wrong", x_forwarded_for=f"192.0.2.{attempt}")
    assert sign_in("manager", make.PASSWORD).status_code == 302
    assert sign_in("buyer", make.PASSWORD).status_code == 429


def test_the_lock_ends_after_fifteen_minutes_even_if_someone_keeps_trying():
    make.user("buyer")
    for _ in range(8):
        sign_in("buyer", "wrong")
    for status in (429, 302):
        AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=8))
        assert sign_in("buyer", make.PASSWORD).status_code == status
