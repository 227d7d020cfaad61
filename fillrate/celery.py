import os
import sys
from importlib import import_module
from typing import Any

from celery import Celery
from kombu.transport import TRANSPORT_ALIASES

from common.services.home import home_prepare

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fillrate.settings")

TRANSPORT_ALIASES["filesystem"] = "fillrate.folder_broker:Transport"

# Celery puts the current folder first on the path, where a person's own `inventory.py` would pass for ours.
_path = list(sys.path)
app = Celery("fillrate")
sys.path[:] = _path
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
app.autodiscover_tasks()


@app.on_after_configure.connect
def configured(**_: Any) -> None:
    """The default broker's queue and the scheduler's state are kept in the data folder."""
    home_prepare()


def task_named(name: str) -> Any:
    import_module(name.rpartition(".")[0])
    return app.tasks[name]
