"""Chromium, signed in to the installation's own server on loopback."""

import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def browser_page(session: str, width: int, height: int) -> Iterator[Any]:
    """`None` without Chromium."""
    from django.core.wsgi import get_wsgi_application
    from playwright.sync_api import sync_playwright
    from waitress import create_server

    if not (path := shutil.which(os.environ.get("FILLRATE_CHROMIUM", "chromium"))):
        yield None
        return
    server = create_server(get_wsgi_application(), host="127.0.0.1", port=0)
    threading.Thread(target=server.run, daemon=True).start()
    url = f"http://127.0.0.1:{server.effective_port}"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])
        context = browser.new_context(base_url=url, viewport={"width": width, "height": height})
        context.add_cookies([{"name": "sessionid", "value": session, "url": url}])
        yield context.new_page()
