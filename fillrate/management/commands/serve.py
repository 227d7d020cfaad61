import signal
import sys
from argparse import ArgumentParser
from contextlib import closing, suppress
from typing import Any

import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from common.documents.tables.limits import FILE_BYTES
from common.management import base
from common.methods.errors import Refused
from common.models import Sign
from common.services.signs import sign_leave
from common.services.users import admin_exists, setup_key
from common.views.waiting import MOST_WAITING
from fillrate.management.workers import background_processes

#: Saves that wait for a run hold a thread each, and never these last eight.
THREADS = MOST_WAITING + 8
LOOPBACK = ("127.0.0.1", "localhost", "::1")


class Command(base.Command):
    help = "Start the web server, a worker and the scheduler."
    creates = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="serve a demo company, apart from real data")
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *, demo: bool, host: str, port: int, **_: Any) -> None:
        if demo and not settings.DEMO:
            raise Refused("Write --demo in full: it decides which database is opened.")
        if settings.DEMO and host not in LOOPBACK:
            raise Refused(f"Anyone can sign in to the demo, so it only listens on this computer, not on {host}.")
        address = f"[{host}]" if ":" in host else host
        settings.ALLOWED_HOSTS.append(address)
        try:
            server = waitress.create_server(
                get_wsgi_application(),
                host=host,
                port=port,
                threads=THREADS,
                max_request_body_size=2 * FILE_BYTES,
                ident="Fillrate",
                # Django decides whether to believe a proxy; see FILLRATE_HTTPS.
                clear_untrusted_proxy_headers=False,
            )
        except (OSError, OverflowError, ValueError) as error:
            raise Refused(f"Cannot listen on {address}:{port}: {error}. Choose another with --port.") from error
        if settings.DEMO:
            from fillrate.demo import demo_prepare

            demo_prepare(today=timezone.localdate(), echo=self.note)
        setup = "" if admin_exists() else reverse("setup", args=[setup_key()])
        # Both are about to start, so pages need not report them lost.
        for helper in (Sign.Name.WORKER, Sign.Name.SCHEDULER):
            sign_leave(helper)
        connection.close()
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        # The port is given up before the helpers are waited for, so that a restart finds it free.
        with background_processes(), closing(server), suppress(KeyboardInterrupt):
            url = f"http://{address}:{getattr(server, 'effective_port', port)}"
            self.stdout.write(f"Fillrate is ready at {url}/")
            if setup:
                self.stdout.write(f"Make the first admin, within a day, at {url}{setup}")
            self.stdout.flush()
            server.run()
