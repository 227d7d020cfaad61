"""The Celery worker and scheduler that `serve` keeps running beside the web server."""

import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from common.services.children import child_environment, python_command
from common.services.home import home_prepare

log = logging.getLogger(__name__)

ROLES = {
    # Threads work on every platform, and let the scheduler's tick through while a long job runs.
    "worker": ["worker", "--pool=threads", "--concurrency=4", "--without-mingle", "--without-gossip"],
    "scheduler": ["beat", "--scheduler=celery.beat:Scheduler"],
}


def _start(role: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        python_command("fillrate.management.workers", role, str(os.getpid())), env=child_environment()
    )


@contextmanager
def background_processes() -> Iterator[None]:
    processes = {role: _start(role) for role in ROLES}
    stopping = threading.Event()

    def revive() -> None:
        while not stopping.wait(3):
            for role, process in processes.items():
                if process.poll() is not None:
                    log.warning("The %s stopped and is being started again.", role)
                    processes[role] = _start(role)

    keeper = threading.Thread(target=revive, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        stopping.set()
        keeper.join()
        for process in processes.values():
            process.terminate()
        for process in processes.values():
            try:
                process.wait(5)
            except subprocess.TimeoutExpired:
                process.kill()


def _end_with(parent: int) -> None:
    """A server that is killed outright cannot stop its helpers, so they watch for it."""
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(0)


if __name__ == "__main__":
    from fillrate.celery import app

    # Celery imports from the current folder, so it is given one that holds no code.
    os.chdir(home_prepare() / "queue")
    if hasattr(os, "nice"):
        # People wait for pages, and no one for a few more seconds of a plan.
        os.nice(10)
    threading.Thread(target=_end_with, args=[int(sys.argv[2])], daemon=True).start()
    app.start(["--quiet", *ROLES[sys.argv[1]], "--loglevel=WARNING"])
