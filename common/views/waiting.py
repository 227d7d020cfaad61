"""SQLite has one writer. Saves wait for it, but never so many that no thread is left to read with."""

import re
import threading
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from django.core.exceptions import MiddlewareNotUsed
from django.db import OperationalError, connection
from django.http import HttpRequest, HttpResponse

from common.methods.errors import Busy
from common.selectors.runs import why_saves_wait

MOST_WAITING = 24
#: Long enough for a burst of ordinary saves to make room.
ROOM_SECONDS = 0.5
TAKES_THE_LOCK = re.compile(r"BEGIN|INSERT|UPDATE|DELETE")


def _busy() -> Busy:
    return Busy(f"{why_saves_wait()}, so your change was not saved. Try again in a moment.")


class WaitingSaves:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        if connection.vendor != "sqlite":
            raise MiddlewareNotUsed
        self.get_response, self.room = get_response, threading.Semaphore(MOST_WAITING)

    def __call__(self, request: HttpRequest) -> HttpResponse:
        has_room = False

        def watched(execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
            nonlocal has_room
            if connection.in_atomic_block or not TAKES_THE_LOCK.match(sql):
                return execute(sql, *rest)
            if not has_room:
                if not (has_room := self.room.acquire(timeout=ROOM_SECONDS)):
                    raise _busy()
                stack.callback(self.room.release)
            try:
                return execute(sql, *rest)
            except OperationalError as error:
                if "locked" in str(error):
                    raise _busy() from error
                raise

        with ExitStack() as stack, connection.execute_wrapper(watched):
            return self.get_response(request)
