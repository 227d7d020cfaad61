"""Waking workers. A broker that is down or silent holds no one up: the run's row is there to be sent again."""

import logging
import threading

from django.conf import settings

from common.selectors.declared import from_above

log = logging.getLogger(__name__)
WAIT_SECONDS = 3


def task_send(name: str, *arguments: object) -> bool:
    """Whether the broker took the message in time."""
    task, taken = from_above("celery_task")(name), threading.Event()
    if settings.CELERY_TASK_ALWAYS_EAGER:
        task.delay(*arguments)
        return True

    def send() -> None:
        try:
            task.apply_async(arguments, confirm_timeout=10)
            taken.set()
        except Exception as error:  # Each broker's library has its own.
            log.warning("The broker did not take a message: %s", error)

    # The sockets' own limits end the thread in time, but they add up to more than a person will wait.
    sender = threading.Thread(target=send, daemon=True)
    sender.start()
    sender.join(WAIT_SECONDS)
    return taken.is_set()
