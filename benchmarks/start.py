"""Starting up, beside a bare Django project.

    python -m benchmarks.start

Medians of nine starts, with byte code cached. Exits with status 1 if Fillrate takes over 3 times as long.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from benchmarks.scratch import fillrate, scratch_installation

TARGET = 3
SET_UP = "import django, django.core.management; django.setup()"


def seconds(*command: str, cwd: Path | None = None, **variables: str) -> float:
    environment, times = os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | variables, []
    for _ in range(9):
        started = time.perf_counter()
        subprocess.run([sys.executable, *command], cwd=cwd, env=environment, check=True, capture_output=True)
        times.append(time.perf_counter() - started)
    return median(times)


def main() -> None:
    with scratch_installation() as folder:
        fillrate("migrate")
        subprocess.run([sys.executable, "-m", "django", "startproject", "bare", folder], check=True)
        bare = seconds("-c", SET_UP, cwd=folder, DJANGO_SETTINGS_MODULE="bare.settings")
        found = {
            "Fillrate": seconds("-c", SET_UP),
            "fillrate --help": seconds("-m", "fillrate", "--help"),
            "fillrate export holidays": seconds("-m", "fillrate", "export", "holidays"),
        }
    print(f"Baseline: a new Django project: {bare:.2f} s")
    for name, taken in found.items():
        print(f"{name}: {taken:.2f} s, {taken / bare:.1f} times")
    sys.exit(found["Fillrate"] > TARGET * bare)


if __name__ == "__main__":
    main()
