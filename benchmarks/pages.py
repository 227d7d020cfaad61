"""How fast the everyday pages answer: for one person, and for twenty while plans run one after another.
Before that it walks every page, and prints the slowest.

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
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import django
import numpy as np

from benchmarks.page_walk import every_page, start_orders
from benchmarks.plan_scale import generate
from benchmarks.scratch import fillrate, scratch_installation, tidy

PEOPLE, SECONDS = 20, 90
#: The mean time for which a person reads a page before asking for the next.
READING_SECONDS = 6
SLOWEST = 12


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


def session(role: str) -> str:
    from django.test import Client

    from common.models import User

    client = Client()
    client.force_login(User.objects.create(username=role, role=role), "django.contrib.auth.backends.ModelBackend")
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


def walk(site: str, cookies: dict[str, str], pages: list[tuple[str, str]]) -> None:
    """The middle of three visits, since a worker's first loads the page's code."""

    def milliseconds(role: str, address: str) -> float:
        started = time.perf_counter()
        with urlopen(Request(site + address, headers={"Cookie": cookies[role]}), timeout=60) as page:
            page.read()
        return 1000 * (time.perf_counter() - started)

    taken = {}
    for role, address in pages:
        try:
            taken[f"{address} as {role}"] = np.median([milliseconds(role, address) for _ in range(3)])
        except HTTPError as error:
            print(f"  {address} answers {error.code}, and is not timed")
    print(f"Of {len(taken)} pages, {sum(one > 1000 for one in taken.values())} take over a second. The slowest:")
    for name in sorted(taken, key=taken.__getitem__, reverse=True)[:SLOWEST]:
        print(f"  {taken[name]:6,.0f} ms  {name}", flush=True)


def measure() -> None:
    from django.db import connection

    django.setup()
    start_orders()
    pages, (walked, lacking) = addresses(), every_page()
    cookies = {role: session(role) for role in dict(walked)}
    cookie = cookies["manager"]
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
            walk(site, cookies, walked)
            print(f"The company has no record for {len(lacking)} more pages.")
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
        tidy()
        measure()
