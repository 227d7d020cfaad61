import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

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
    """visit("buyer") or visit(user): a page signed in through the login form. A script error fails the test."""
    contexts, errors = [], []

    def open_page(who=None, width=1440, height=900):
        contexts.append(chromium.new_context(base_url=live_server.url, viewport={"width": width, "height": height}))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda note: "Content Security Policy" in note.text and errors.append(note.text))
        if who is not None:
            page.goto("/login/")
            page.get_by_label("Username").fill((make.user(who) if isinstance(who, str) else who).username)
            page.get_by_label("Password").fill(make.PASSWORD)
            page.get_by_role("button", name="Sign in").click()
            page.wait_for_selector(".topbar")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []
