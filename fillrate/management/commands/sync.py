from argparse import ArgumentParser
from datetime import date
from typing import Any

from common.management import base
from common.methods.errors import Refused
from common.services.runs import run_now
from fillrate import plan
from integration.services import syncs
from integration.services.connections import connection_named


class Command(base.Command):
    help = "Read an ERP's state, hand approved and released orders back to it, and plan."
    creates = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", metavar="CONNECTION", help="a saved connection, or a folder with in/ and out/")
        parser.add_argument("--as-of", type=base.iso_date, metavar="DATE", help="today by default")
        parser.add_argument("--accept", action="store_true", help="take the files at which the last sync stopped")
        parser.add_argument("--no-plan", action="store_true")

    def handle(self, *, name: str, as_of: date | None, accept: bool, no_plan: bool, **_: Any) -> None:
        connection = connection_named(name)
        last = connection.syncs.first() if accept else None
        if accept and not last:
            raise Refused(f"{connection} has had no sync, so there is nothing to accept.")
        requests = [syncs.request(connection, as_of=as_of, accept=last, plan=False), plan.request(as_of=as_of)]
        for request in requests[: 1 if no_plan else 2]:
            run = run_now(user=None, echo=self.note, **request)
            for warning in run.warnings:
                self.note(f"Warning: {warning}")
            self.stdout.write(run.outcome)
