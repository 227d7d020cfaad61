"""Moving to the worklist's next line in Chromium, beside opening that line's own page.

    python -m benchmarks.desk [ITEM_LOCATIONS]

Exits with status 1 if the 95th percentile is over 150 ms.
"""

import sys
import time

import django
import numpy as np

from benchmarks.browser import browser_page
from benchmarks.pages import session
from benchmarks.plan_scale import generate
from benchmarks.scratch import fillrate, scratch_installation

TARGET_MS, MOVES, READING_MS = 150, 40, 500
#: Milliseconds from the key to the frame after the next line's facts and charts are drawn.
MOVE = """() => new Promise((done) => {
  const started = performance.now();
  const drawn = () => requestAnimationFrame(() => done(performance.now() - started));
  document.getElementById("panel").addEventListener("htmx:afterSettle", drawn, { once: true });
  document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowDown", bubbles: true }));
})"""


def described(times: list[float]) -> str:
    return f"median {np.median(times):.0f} ms, 95th percentile {np.percentile(times, 95):.0f} ms"


def measure() -> float:
    with browser_page(session("manager").partition("=")[2], 1440, 900) as page:
        if page is None:
            raise SystemExit("This needs Chromium on the PATH.")
        found: dict[int, list[float]] = {READING_MS: [], 0: []}
        for pause, times in found.items():
            page.goto("/proposals/")
            page.wait_for_selector("#panel h2")
            for _ in range(MOVES):
                page.wait_for_timeout(pause)
                times.append(page.evaluate(MOVE))
            print(f"Next line, after {pause} ms on each: {described(times)}")
        opened = []
        for address in page.eval_on_selector_all("tr[data-panel]", "rows => rows.map(row => row.dataset.panel)")[:20]:
            started = time.perf_counter()
            page.goto(address.removesuffix("panel/"))
            opened.append(1000 * (time.perf_counter() - started))
        print(f"Baseline, opening each line's page: {described(opened)}")
    return float(np.percentile(found[READING_MS], 95))


if __name__ == "__main__":
    with scratch_installation():
        generate(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
        fillrate("plan")
        django.setup()
        sys.exit(measure() > TARGET_MS)
