"""Takes the manual's pictures from a new demo company: `make pictures`. It needs Chromium."""

import io
import os
from pathlib import Path

import django
from PIL import Image

from benchmarks.browser import browser_page
from benchmarks.scratch import fillrate, scratch_installation

#: By file: who looks, at which address, and the link that they follow there, if any.
PICTURES = {
    "item": ("buyer", "/items/?q=VLV-104", "main tbody a"),
    "worklist": ("buyer", "/proposals/", ""),
    "actions": ("scheduler", "/actions/", ""),
    "shop": ("scheduler", "/shop/", ""),
    "control-chart": ("inspector", "/quality/", "main tbody a"),
    "data-health": ("admin", "/data-health/", ""),
}
WIDTH, HEIGHT = 1440, 860


def session_of(name: str) -> str:
    from django.test import Client

    from common.models import User

    client = Client()
    client.force_login(User.objects.get(username=name), "django.contrib.auth.backends.ModelBackend")
    return client.cookies["sessionid"].value


def main() -> None:
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
    fillrate("migrate")
    django.setup()
    from django.utils import timezone

    from fillrate.demo import demo_prepare

    demo_prepare(today=timezone.localdate())
    for name, (role, address, link) in PICTURES.items():
        with browser_page(session_of(role), WIDTH, HEIGHT) as page:
            page.goto(address)
            if link:
                page.locator(link).first.click()
            page.wait_for_load_state("networkidle")
            # No worker runs here, and the manual need not say so.
            page.evaluate("document.querySelector('main > .notice.error')?.remove()")
            page.wait_for_timeout(1200)
            picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
        picture.quantize(256).save(Path(__file__).with_name(f"{name}.png"), optimize=True)


if __name__ == "__main__":
    with scratch_installation():
        main()
