"""The shop schedule's chart in Chromium, on a generated plant.

python -m benchmarks.shop_chart [STEPS]
"""

import sys
import time

import django

from benchmarks.browser import browser_page
from benchmarks.desk import described
from benchmarks.pages import session
from benchmarks.scratch import fillrate, scratch_installation
from benchmarks.shop_data import MONDAY, plant, write_tables

#: Milliseconds from each key, or each push to the right, to the frame after it is drawn.
FRAMES = """async (keys) => {
  const plot = document.getElementById("shop-plot");
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const times = [];
  for (const key of keys) {
    await frame();
    const started = performance.now();
    if (key) plot.dispatchEvent(new KeyboardEvent("keydown", { key }));
    else plot.scrollLeft += 60;
    await frame();
    times.push(performance.now() - started);
  }
  return times;
}"""
DOINGS = {
    "A frame with no change": ["x"] * 40,
    "Scrolling": [""] * 40,
    "Choosing a step": ["ArrowRight", "ArrowDown"] * 20,
    "Zooming": ["-", "+"] * 10,
    "Changing the rows": ["v"] * 6,
}


def measure() -> None:
    with browser_page(session("manager").partition("=")[2], 1440, 900) as page:
        if page is None:
            raise SystemExit("This needs Chromium on the PATH.")
        for _ in range(2):
            began = time.perf_counter()
            page.goto("/shop/")
        print(f"Opening {page.locator('.plot .bar').count():,} steps: {time.perf_counter() - began:.1f} s")
        for name, keys in DOINGS.items():
            print(f"{name}: {described(page.evaluate(FRAMES, keys))}")
        began = time.perf_counter()
        page.locator("#shop-plot").press("p")
        page.wait_for_selector(".plot .bar.pinned", state="attached")
        print(f"Pinning a step, until the draft is drawn: {time.perf_counter() - began:.1f} s")


if __name__ == "__main__":
    with scratch_installation() as folder:
        fillrate("import", write_tables(plant(int(sys.argv[1]) if len(sys.argv) > 1 else 2000), folder / "plant"))
        fillrate("schedule", "--as-of", MONDAY, "--seconds", 0)
        django.setup()
        measure()
