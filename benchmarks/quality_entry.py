"""Saving a subgroup and drawing its chart on a long record, beside judging the whole record again."""

import argparse
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import django
import numpy as np

from benchmarks.browser import browser_page
from benchmarks.scratch import fillrate, scratch_installation

TARGET_MS, SAVES = 200, 30
#: Milliseconds from the tap on Save to the frame after both charts are drawn.
SAVE_AND_DRAW = """(readings) => new Promise((done) => {
  document.querySelectorAll(".readings input").forEach((field, at) => { field.value = readings[at]; });
  const started = performance.now();
  const drawn = () => requestAnimationFrame(() => done(performance.now() - started));
  document.addEventListener("htmx:afterSettle", drawn, { once: true });
  document.querySelector("[data-save]").click();
})"""


def write_files(folder: Path, subgroups: int) -> None:
    """One characteristic that is monitored, with the CUSUM alarm on, and one that is all study."""
    folder.mkdir()
    (folder / "characteristics.csv").write_text(
        "code,chart,subgroup_size,lsl,usl,drift_alarm\nFROZEN,xbar_r,5,9,11,cusum\nTRIAL,xbar_r,5,9,11,none\n"
    )
    with (folder / "measurements.csv").open("w") as out:
        out.write("characteristic,subgroup,value,phase\n")
        for code, study in ("FROZEN", 25), ("TRIAL", subgroups):
            for at, row in enumerate(np.random.default_rng(1).normal(10, 0.1, (subgroups, 5)).tolist()):
                out.writelines(f"{code},{at + 1},{x:.3f},{'study' if at < study else 'monitor'}\n" for x in row)


def timed(work: Callable[..., object], *args: Any, **options: Any) -> tuple[float, float]:
    wall, cpu = time.perf_counter(), time.process_time()
    work(*args, **options)
    return 1000 * (time.perf_counter() - wall), 1000 * (time.process_time() - cpu)


def measure() -> None:
    from django.test import Client

    from common.models import User
    from quality.models import Characteristic
    from quality.selectors.points import judge

    client = Client(headers={"Host": "localhost", "HX-Request": "true"})
    client.force_login(User.objects.create_user("i", role="inspector"), "django.contrib.auth.backends.ModelBackend")
    rows = np.random.default_rng(2).normal(10, 0.1, (SAVES, 5)).round(3).tolist()
    for characteristic in Characteristic.objects.all():
        url, study = f"/quality/entry/{characteristic.pk}/", characteristic.current_study()
        client.get(url)
        forms = [{f"reading_{n}": x for n, x in enumerate(row, 1)} | {"key": at} for at, row in enumerate(rows)]
        wall, cpu = zip(*(timed(client.post, url, form) for form in forms), strict=True)
        print(f"{characteristic}, {study.subgroup_count:,} subgroups; the target is {TARGET_MS} ms")
        print(f"  server: median {median(wall):.0f} ms wall, {median(cpu):.0f} ms CPU; worst {max(wall):.0f} ms")
        with browser_page(client.cookies["sessionid"].value, 820, 1180) as page:
            if page:
                page.goto(url)
                seen = [page.evaluate(SAVE_AND_DRAW, row) for row in rows]
                print(f"  tap to drawn chart in Chromium: median {median(seen):.0f} ms; worst {max(seen):.0f} ms")
        if characteristic.current_study().subgroup_count != study.subgroup_count + SAVES * (2 if page else 1):
            raise SystemExit("Not every subgroup was stored, so these times mean nothing.")
        baseline = timed(judge, characteristic, study, study.subgroups.all())
        print("  baseline, judging the whole record: {:.0f} ms wall, {:.0f} ms CPU".format(*baseline))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--subgroups", type=int, default=100_000)
    subgroups = parser.parse_args().subgroups
    with scratch_installation() as folder:
        write_files(folder / "files", subgroups)
        print(f"Import of {10 * subgroups:,} readings: {fillrate('import', folder / 'files')}")
        django.setup()
        measure()


if __name__ == "__main__":
    main()
