"""The whole plan, database to database, beside a company a tenth of the size.

    python -m benchmarks.plan_scale [ITEM_LOCATIONS]

Set DATABASE_URL for PostgreSQL, and CELERY_BROKER_URL as well to compare one worker with two.
"""

import os
import subprocess
import sys
import time

from benchmarks.scratch import fillrate, scratch_installation

WORKER = [
    "-m",
    "celery",
    "-A",
    "fillrate.celery",
    "-q",
    "worker",
    "--pool=solo",
    "--without-mingle",
    "--without-gossip",
]


def generate(size: int, grain: str = "monthly") -> None:
    fillrate("migrate")
    subprocess.run([sys.executable, "-m", "benchmarks.company", str(size), grain], check=True)


def main() -> None:
    largest = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000
    os.environ["FILLRATE_QUEUE"] = f"fillrate-benchmark-{os.getpid()}"
    for size in (largest // 10, largest):
        with scratch_installation():
            generate(size)
            print(f"{size:,} item-locations, first plan: {fillrate('plan')}", flush=True)
            print(f"{size:,} item-locations, next plan: {fillrate('plan')}", flush=True)
            if size < largest:
                continue
            print(f"  proposals alone, with the network: {fillrate('plan', '--only', 'proposals')}", flush=True)
            if os.environ.get("CELERY_BROKER_URL"):
                steps = "plan", "--only", "forecast", "--only", "policy"
                print(f"  forecast and policy, one process: {fillrate(*steps)}", flush=True)
                worker = subprocess.Popen([sys.executable, *WORKER], stderr=subprocess.DEVNULL)
                try:
                    time.sleep(8)
                    print(f"  forecast and policy, with a second: {fillrate(*steps)}", flush=True)
                finally:
                    worker.terminate()
                    worker.wait()
            subprocess.run([sys.executable, "-m", "fillrate", "shell", "-v0", "-c", ALONE], check=True)
            print(f"  proposals alone, without it: {fillrate('plan', '--only', 'proposals')}", flush=True)


ALONE = "from inventory.models import Location; Location.objects.update(supplied_by=None, shares_stock=False)"

if __name__ == "__main__":
    main()
