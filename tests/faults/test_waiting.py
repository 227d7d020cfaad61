"""No one waits for ever: not on a silent broker, and not behind other people's saves."""

import json
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, contextmanager
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest
from django.db import connection, connections, transaction

from common.models import Run
from common.models.locks import process_lock
from common.services.tokens import token_create
from inventory.services.ledger import lock_stock
from replenishment.models import Proposal
from tests import make
from tests.replenishment.conftest import short


@contextmanager
def held_by_another(lock):
    with ThreadPoolExecutor(1) as other, ExitStack() as stack:
        other.submit(stack.enter_context, process_lock(lock)).result()
        yield
        other.submit(stack.close).result()
        other.submit(connections.close_all).result()


def serving(site):
    """ask(path, body) gives the status and the answer, from a web server without workers."""
    token = token_create(user=None, owner=make.user("buyer"))
    code = "import sys, contextlib, fillrate.management.workers as w; w.background_processes = contextlib.nullcontext\n"
    code += "sys.argv[1:] = ['serve', '--port', '0']; from fillrate.cli import main; main()"
    server = site.start(sys.executable, "-c", code, stdout=subprocess.PIPE)
    address = next(line for line in server.stdout if "ready at" in line).split()[-1]

    def ask(path, body=None):
        headers = {"Authorization": f"Token {token}", "Content-Type": "application/json"}
        request = Request(f"{address}api/v1/{path}", body if body is None else json.dumps(body).encode(), headers)
        try:
            with urlopen(request, timeout=30) as answer:
                return answer.status, json.load(answer)
        except HTTPError as refusal:
            return refusal.code, json.load(refusal)

    return ask


@pytest.mark.parametrize("scheme", ["redis", "amqp"])
def test_a_broker_that_says_nothing_does_not_hang_the_start_of_a_run(site, scheme):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        site.env["CELERY_BROKER_URL"] = f"{scheme}://127.0.0.1:{silent.getsockname()[1]}/"
        assert serving(site)("plans/", {})[0] == 202
    assert Run.objects.values_list("status", "sent_at").get() == ("queued", None)


def test_reading_goes_on_while_saves_wait_and_a_save_that_cannot_wait_says_why(site, web):
    short()
    ask, page, sqlite = serving(site), web("buyer"), connection.vendor == "sqlite"
    Run.objects.create(kind="import", status="running")
    assert page.get("/runs/waiting/").text == ""
    body, waiting = {"sku": "A", "location": "MAIN", "quantity": 1}, 24
    with ThreadPoolExecutor(30) as pool:
        with held_by_another("run-plan"), transaction.atomic():
            lock_stock()
            saves = [pool.submit(ask, "proposals/", body) for _ in range(waiting + sqlite)]
            if sqlite:
                status, answer = next(as_completed(saves)).result()
                assert (status, answer["detail"][:36]) == (503, "An import is being checked or loaded")
            assert ask("items/")[0] == 200
            assert "An import is being" in page.get("/runs/waiting/").text
        assert [save.result()[0] for save in saves].count(201) == Proposal.objects.count() == waiting
