import os
import shutil

import pytest
from django.urls import reverse
from playwright.sync_api import sync_playwright

from common.views.shell import shell
from tests import make


@pytest.fixture(scope="module")
def chromium():
    names = [os.environ.get("FILLRATE_CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("Chromium is not on PATH, and FILLRATE_CHROMIUM does not name it")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])
        yield browser
        browser.close()


@pytest.fixture
def visit(chromium, live_server, transactional_db):
    """visit("buyer") or visit(user): signed in, at the role's first daily page. A script error fails the test."""
    contexts, errors = [], []

    def open_page(who=None, width=1440, height=900):
        contexts.append(chromium.new_context(base_url=live_server.url, viewport={"width": width, "height": height}))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda note: "Content Security Policy" in note.text and errors.append(note.text))
        if who is not None:
            page.goto("/login/")
            user = make.user(who) if isinstance(who, str) else who
            page.get_by_label("Username").fill(user.username)
            page.get_by_label("Password").fill(make.PASSWORD)
            page.get_by_role("button", name="Sign in").click()
            page.wait_for_selector(".topbar")
            if user.role in ("buyer", "scheduler", "inspector"):
                page.goto(reverse(shell.daily[user.role][0]))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []
