"""A throwaway installation for a benchmark, and the `fillrate` command run against it."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import psycopg


@contextmanager
def scratch_installation() -> Iterator[Path]:
    """An empty data folder and, where DATABASE_URL is set, a database of its own on that server."""
    server, name = os.environ.get("DATABASE_URL"), f"fillrate_benchmark_{os.getpid()}"
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(FILLRATE_HOME=str(Path(folder, "home")), DJANGO_SETTINGS_MODULE="fillrate.settings")
        if not server:
            yield Path(folder)
            return
        with psycopg.connect(server, autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
            os.environ["DATABASE_URL"] = urlsplit(server)._replace(path=f"/{name}").geturl()
            try:
                yield Path(folder)
            finally:
                os.environ["DATABASE_URL"] = server
                connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


def tidy() -> None:
    """What PostgreSQL's autovacuum does between one day's plan and the next."""
    if server := os.environ.get("DATABASE_URL"):
        with psycopg.connect(server, autocommit=True) as connection:
            connection.execute("VACUUM ANALYZE")


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.wall:.1f} s wall, {self.cpu:.1f} s CPU, {self.mebibytes:.0f} MiB"


def fillrate(*args: object) -> Cost:
    """Run a command to its end, and say what it took."""
    started, said = time.perf_counter(), tempfile.TemporaryFile()  # noqa: SIM115 - it goes with this call
    process = subprocess.Popen([sys.executable, "-m", "fillrate", *map(str, args)], stdout=said, stderr=said)
    _, status, used = os.wait4(process.pid, 0)
    if status:
        said.seek(0)
        raise SystemExit(f"fillrate {args[0]} failed:\n{said.read().decode()}")
    return Cost(time.perf_counter() - started, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024)
