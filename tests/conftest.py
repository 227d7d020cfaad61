import os
from datetime import timedelta
from pathlib import Path

import pytest
from django.test import Client
from django.utils import timezone
from rest_framework.test import APIClient

from common.services.tokens import token_create
from fillrate.demo import demo_prepare
from inventory.models import Demand
from tests import make


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("FILLRATE_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"No test may skip here: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("FILLRATE_REFERENCE_DATA")
    if not folder:
        pytest.skip("FILLRATE_REFERENCE_DATA does not name the folder of public data sets")
    return Path(folder).resolve()


@pytest.fixture
def demo(transactional_db, monkeypatch):
    """The demo company, committed. The runs that it leaves for a worker stay queued."""
    with monkeypatch.context() as patch:
        patch.setattr("common.services.runs._send", lambda run_id: None)
        demo_prepare(today=timezone.localdate())
    # Most of its rows, and no different in kind from the rest.
    Demand.objects.filter(date__lt=timezone.localdate() - timedelta(70)).delete()


def _user(who):
    return make.user(who) if isinstance(who, str) else who


@pytest.fixture
def api(db):
    """api("buyer") or api(user): an API client with that person's token."""

    def client(who):
        token = token_create(user=None, owner=_user(who))
        return APIClient(headers={"Authorization": f"Token {token}"})

    return client


@pytest.fixture
def web(db):
    """web("buyer") or web(user): a signed-in page client."""

    def client(who):
        signed_in = Client()
        signed_in.force_login(_user(who), "django.contrib.auth.backends.ModelBackend")
        return signed_in

    return client
