"""The whole plan on two years of weekly sales, beside the same company on monthly ones.

    python -m benchmarks.weekly_scale [ITEM_LOCATIONS]

Exits with status 1 if the weekly plan takes over 90 seconds or 2 GiB.
"""

import sys

from benchmarks.plan_scale import generate
from benchmarks.scratch import fillrate, scratch_installation

SECONDS, MEBIBYTES = 90, 2048


def main() -> None:
    size = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000
    for grain in ("monthly", "weekly"):
        with scratch_installation():
            generate(size, grain)
            cost = fillrate("plan")
            print(f"{size:,} item-locations, {grain}: {cost}", flush=True)
    sys.exit(cost.wall > SECONDS or cost.mebibytes > MEBIBYTES)


if __name__ == "__main__":
    main()
