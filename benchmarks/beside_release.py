"""The whole plan, beside the latest release, in one run.

    python -m benchmarks.beside_release [ITEM_LOCATIONS]

Set DATABASE_URL for PostgreSQL. Exits with status 1 if a plan takes over 1.2 times what the release takes.
"""

import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from benchmarks.plan_scale import generate
from benchmarks.scratch import Cost, fillrate, scratch_installation
from tests.releases.history import RELEASES, check_out

TARGET = 1.2


def plans(code: Path, size: int) -> list[Cost]:
    """A first plan and the next, by the code in that folder."""
    with chdir(code), scratch_installation():
        generate(size)
        return [fillrate("plan"), fillrate("plan")]


def main() -> None:
    size = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000
    with tempfile.TemporaryDirectory() as folder:
        released = plans(check_out(list(RELEASES.values())[-1], Path(folder)), size)
    today = plans(Path.cwd(), size)
    for name, then, now in zip(["First", "Next"], released, today, strict=True):
        print(f"{name} plan of {size:,}\n  released: {then}\n  today: {now}\n  {now.wall / then.wall:.2f} times")
    sys.exit(any(now.wall > TARGET * then.wall for then, now in zip(released, today, strict=True)))


if __name__ == "__main__":
    main()
