"""Named locks that work across processes and end with the process that holds them."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.db import Error, connection
from filelock import FileLock, Timeout


def _key(name: str) -> int:
    return zlib.crc32(f"fillrate:{name}".encode())


def serialize(name: str) -> None:
    """Inside a transaction: wait for other transactions that took `name`, and hold it until commit."""
    if not connection.in_atomic_block:
        raise RuntimeError("serialize() needs a transaction")
    # SQLite's immediate transactions already run one at a time.
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_key(name)])


def serialize_if_free(name: str) -> bool:
    """As `serialize`, but False at once if another transaction holds `name`."""
    if connection.vendor != "postgresql":
        return True
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [_key(name)])
        return cursor.fetchone()[0]


@contextmanager
def process_lock(name: str, *, wait: bool = True) -> Iterator[bool]:
    """Hold `name` across transactions. Yields False if `wait` is off and another holds it."""
    lock = _advisory_lock if connection.vendor == "postgresql" else _file_lock
    with lock(name, wait) as held:
        yield held


@contextmanager
def _advisory_lock(name: str, wait: bool) -> Iterator[bool]:
    with connection.cursor() as cursor:
        query = "SELECT true FROM pg_advisory_lock(%s)" if wait else "SELECT pg_try_advisory_lock(%s)"
        cursor.execute(query, [_key(name)])
        held = cursor.fetchone()[0]
    try:
        yield held
    finally:
        if held:
            # A lost connection has already given the lock up.
            with suppress(Error), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_key(name)])


@contextmanager
def _file_lock(name: str, wait: bool) -> Iterator[bool]:
    lock = FileLock(settings.FILLRATE_HOME / "locks" / f"{name}.lock")
    try:
        lock.acquire(blocking=wait)
    except Timeout:
        yield False
        return
    try:
        yield True
    finally:
        lock.release()


@contextmanager
def without_waiting() -> Iterator[None]:
    """Inside, a write that SQLite would make wait fails at once."""
    if connection.vendor != "sqlite":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA busy_timeout = 0")
        try:
            yield
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {int(connection.settings_dict['OPTIONS']['timeout'] * 1000)}")
