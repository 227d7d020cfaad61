"""Real processes on the test's own database. Each is started by the test and ended by its id."""

import os
import subprocess
import sys
import time
import uuid
from urllib.parse import urlsplit

import pytest
from celery import Celery
from django.conf import settings
from django.db import connection

BROKERS = os.environ.get("FILLRATE_TEST_BROKERS", "").split() or [settings.CELERY_BROKER_URL]


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.05)
    return found


def finished(run):
    wait_for(lambda: run.refresh_from_db() or run.finished)
    return run


class Site:
    def __init__(self, broker):
        name = connection.settings_dict["NAME"]
        database = f"sqlite:///{name}"
        if connection.vendor == "postgresql":
            database = urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{name}").geturl()
        self.queue, self.processes = f"fillrate-test-{uuid.uuid4().hex}", []
        self.env = os.environ | {"DATABASE_URL": database, "FILLRATE_QUEUE": self.queue}
        self.env["DJANGO_SETTINGS_MODULE"] = "fillrate.settings"
        self.use(broker)

    def use(self, broker):
        self.env["CELERY_BROKER_URL"] = broker
        self.celery = Celery(broker=broker, set_as_current=False)
        self.celery.conf.task_default_queue = self.queue
        self.celery.conf.broker_write_url = broker
        if broker.startswith("filesystem"):
            self.celery.conf.broker_transport_options = settings.CELERY_BROKER_TRANSPORT_OPTIONS

    def start(self, *command, **options):
        self.processes.append(subprocess.Popen(list(map(str, command)), env=self.env, text=True, **options))
        return self.processes[-1]

    def fillrate(self, *args, **options):
        return self.start(sys.executable, "-P", "-m", "fillrate", *args, **options)

    def worker(self, name="worker"):
        return self.start(sys.executable, "-m", "tests.faults.worker", name)

    def send(self, task, *args):
        self.celery.send_task(f"common.tasks.{task}", args)

    def pause(self, name):
        (settings.FILLRATE_HOME / f"pause-{name}").touch()

    def reached(self, name):
        wait_for((settings.FILLRATE_HOME / f"pause-{name}.reached").exists)

    def resume(self, name="*"):
        for flag in [*settings.FILLRATE_HOME.glob(f"pause-{name}"), *settings.FILLRATE_HOME.glob(f"pause-{name}.*")]:
            flag.unlink(missing_ok=True)

    def close(self):
        for process in self.processes:
            process.kill()
            process.communicate()
        self.resume()


def _site(broker):
    site = Site(broker)
    yield site
    site.close()
    if broker.startswith(("amqp", "redis")):
        site.use(broker)
        with site.celery.connection_for_write() as server:
            queue = site.celery.amqp.queues[site.queue](server.channel())
            queue.declare()
            queue.delete()
            queue.exchange.delete()


@pytest.fixture
def site(transactional_db):
    yield from _site(BROKERS[0])


@pytest.fixture(params=BROKERS, ids=lambda url: url.split(":")[0])
def site_on_each_broker(request, transactional_db):
    yield from _site(request.param)
