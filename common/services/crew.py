"""Processes on this computer that take parts of a run. Each answers bytes with bytes, and ends when its pipe does."""

import os
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Self

from common.services.children import child_environment, python_command

#: Each costs its start and its memory, and the run's own process has to store what they all find.
MOST_HELPERS = 3


def _send(pipe: IO[bytes], data: bytes) -> None:
    pipe.write(len(data).to_bytes(8))
    pipe.write(data)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes | None:
    """None once the other end has gone."""
    head = pipe.read(8)
    data = pipe.read(size := int.from_bytes(head))
    return data if len(head) == 8 and len(data) == size else None


def spare_cores() -> int:
    return (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1) - 1


class Crew:
    def __init__(self, kind: str, parts: int) -> None:
        command, environment = python_command(__name__, kind), child_environment(OMP_NUM_THREADS="1")
        self._helpers: list[subprocess.Popen[bytes]] = []
        for _ in range(min(spare_cores(), parts // 3, MOST_HELPERS)):
            with suppress(OSError):
                # After each pipeful the reading thread must wait its turn, so the pipes are large.
                pipe = subprocess.PIPE
                self._helpers.append(
                    subprocess.Popen(command, stdin=pipe, stdout=pipe, pipesize=2**20, env=environment)
                )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for helper in self._helpers:
            helper.kill()
            with suppress(OSError), helper:
                pass

    def share(self, count: int, given: Callable[[int], bytes]) -> Iterator[tuple[int, bytes | None]]:
        """Every part's number, with a helper's answer. Without one, the caller is to do it."""
        untaken, answers = deque(range(count)), SimpleQueue[tuple[int, bytes | None]]()

        def keep_busy(helper: subprocess.Popen[bytes]) -> None:
            assert helper.stdin and helper.stdout
            # It says when it has started.
            with suppress(IndexError, OSError, ValueError):
                answer = _receive(helper.stdout)
                while answer is not None:
                    number, answer = untaken.pop(), None
                    try:
                        _send(helper.stdin, given(number))
                        answer = _receive(helper.stdout)
                    finally:
                        answers.put((number, answer))

        for helper in self._helpers:
            threading.Thread(target=keep_busy, args=[helper], daemon=True).start()
        for _ in range(count):
            own = None
            if answers.empty():
                with suppress(IndexError):
                    own = untaken.popleft()
            yield answers.get() if own is None else (own, None)


def _serve(kind: str) -> None:
    import django

    # Nothing that is printed may get among the answers.
    asked, answers, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    django.setup()
    from common.services.jobs import KINDS
    from common.services.parts import part_do

    # Loads the module that declares the work.
    KINDS[kind]
    _send(answers, b"")
    while (given := _receive(asked)) is not None:
        _send(answers, part_do(kind, given))


if __name__ == "__main__":
    with suppress(BrokenPipeError, KeyboardInterrupt):
        _serve(sys.argv[1])
