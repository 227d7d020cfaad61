import socket
from contextlib import contextmanager

from waitress.server import BaseWSGIServer

from fillrate.management.commands import serve
from tests import make


def test_the_port_is_free_while_the_helpers_are_still_stopping(transactional_db, monkeypatch):
    ports, bound = [], []

    @contextmanager
    def helpers():
        yield
        with socket.create_server(("127.0.0.1", int(ports[0]))):
            bound.append(True)

    monkeypatch.setattr(serve, "background_processes", helpers)
    monkeypatch.setattr(serve.signal, "signal", lambda *_: None)
    monkeypatch.setattr(BaseWSGIServer, "run", lambda server: ports.append(server.effective_port))
    make.command("serve", "--port", "0")
    assert bound
