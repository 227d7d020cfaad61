"""How fast the everyday pages answer: for one person, and for twenty while plans run one after another.

    python -m benchmarks.pages [ITEM_LOCATIONS]

It starts its own gunicorn (the `benchmark` extra) on loopback. Set DATABASE_URL for PostgreSQL.
"""

import os
import random
import socket
import subprocess
import sys
import threading
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from urllib.request import Request, urlopen

import django
import numpy as np

from benchmarks.plan_scale import generate
from benchmarks.scratch import fillrate, scratch_installation

PEOPLE, SECONDS = 20, 90
#: The mean time for which a person reads a page before asking for the next.
READING_SECONDS = 6


def addresses() -> dict[str, list[str]]:
    from django.urls import reverse

    from inventory.models import ItemLocation

    ids = list(ItemLocation.objects.order_by("?").values_list("pk", flat=True)[:200])
    made = ItemLocation.objects.filter(mode="mrp", item__source="make").values_list("pk", flat=True)[:200]
    return {
        "worklist": [f"{reverse('replenishment:worklist')}?page={page}" for page in (1, 2, 3)],
        "item page": [reverse("item", args=[pk]) for pk in ids],
        "MPS grid": [reverse("manufacturing:mps", args=[pk]) for pk in made],
        "search": [f"/search/?find=part+{number}" for number in range(100, 2000, 19)],
    }


def session() -> str:
    from django.test import Client

    from common.models import User

    client = Client()
    client.force_login(
        User.objects.create(username="reader", role="manager"), "django.contrib.auth.backends.ModelBackend"
    )
    return f"sessionid={client.cookies['sessionid'].value}"


def visit(site: str, cookie: str, pages: dict[str, list[str]], people: int, seconds: float, pause: float) -> str:
    taken, end = defaultdict(list), time.monotonic() + seconds

    def person(seed: int) -> None:
        chance = random.Random(seed)
        while time.sleep(chance.uniform(0, 2 * pause)) or time.monotonic() < end:
            name, started = chance.choice(list(pages)), time.perf_counter()
            with urlopen(Request(site + chance.choice(pages[name]), headers={"Cookie": cookie}), timeout=60) as page:
                assert b"Sign out" in page.read()
            taken[name].append(1000 * (time.perf_counter() - started))

    with ThreadPoolExecutor(people) as pool:
        list(pool.map(person, range(people)))
    return "; ".join(
        f"{name} {np.median(taken[name]):.0f} ({np.percentile(taken[name], 95):.0f})" for name in pages if taken[name]
    )


def measure() -> None:
    from django.db import connection

    django.setup()
    pages, cookie = addresses(), session()
    connection.close()
    with socket.create_server(("127.0.0.1", 0)) as listener:
        site = f"http://127.0.0.1:{listener.getsockname()[1]}"
        command = ["gunicorn", "fillrate.wsgi", "--workers=3", "--log-level=error", f"--bind=fd://{listener.fileno()}"]
        server = subprocess.Popen([sys.executable, "-m", *command], pass_fds=[listener.fileno()])
        done = threading.Event()

        def keep_planning() -> None:
            # As a worker runs. On Linux this lowers only this thread, and the processes that it starts.
            os.nice(10)
            while not done.is_set():
                print(f"  a plan meanwhile: {fillrate('plan')}", flush=True)

        planner = threading.Thread(target=keep_planning)
        try:
            visit(site, cookie, pages, 6, 25, 0)
            print("Milliseconds, median (95th percentile)")
            print(f"One person: {visit(site, cookie, pages, 1, 20, 0)}", flush=True)
            planner.start()
            print(
                f"{PEOPLE} people and a plan: {visit(site, cookie, pages, PEOPLE, SECONDS, READING_SECONDS)}",
                flush=True,
            )
        finally:
            done.set()
            with suppress(RuntimeError):
                planner.join()
            server.terminate()
            server.wait()


if __name__ == "__main__":
    with scratch_installation():
        generate(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
        fillrate("plan")
        measure()
