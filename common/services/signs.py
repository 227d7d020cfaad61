"""Leaving signs of life, which `selectors.health` reads."""

import json
import logging
import os
import threading
import time

from django.db import Error, connection, connections
from django.utils import timezone

from common.selectors.health import sign_file

log = logging.getLogger(__name__)
BEAT_SECONDS = 30


def sign_leave(name: str, detail: str = "") -> None:
    """It never waits for a run, and is no part of the caller's transaction."""
    try:
        if connection.vendor == "sqlite":
            path = sign_file(name)
            path.parent.mkdir(exist_ok=True)
            draft = path.with_suffix(f".{os.getpid()}-{threading.get_ident()}")
            draft.write_text(json.dumps([timezone.now().isoformat(), detail]))
            draft.replace(path)
            return
        other = connections.create_connection("default")
        try:
            with other.cursor() as cursor:
                cursor.execute(
                    "INSERT INTO common_sign (name, at, detail) VALUES (%s, %s, %s) "
                    "ON CONFLICT (name) DO UPDATE SET at = excluded.at, detail = excluded.detail",
                    [str(name), timezone.now(), detail],
                )
        finally:
            other.close()
    except (Error, OSError) as error:
        log.warning("The sign of the %s was not stored: %s", name, error)


def signs_keep_leaving(name: str) -> None:
    """From a thread of its own, so that a worker whose every slot is busy still counts as alive."""

    def beat() -> None:
        while True:
            sign_leave(name)
            time.sleep(BEAT_SECONDS)

    threading.Thread(target=beat, daemon=True).start()
