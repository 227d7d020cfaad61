import json
from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.utils import timezone

from common.management import base
from inventory.selectors.catalogue import load_catalogue
from replenishment.planning.replays import STEPS, Replayer
from replenishment.selectors.groups import group_rows
from replenishment.selectors.usual_vendors import with_usual_vendors


class Command(base.Command):
    help = "Run the last months again under today's settings, and print the fill rate that they deliver."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--as-of", type=base.iso_date, metavar="DATE", help="today by default")
        parser.add_argument("--months", type=int, default=24, metavar="N")
        parser.add_argument("--step", choices=list(STEPS), default="month", help="how often to plan and order")
        parser.add_argument("--lost-sales", action="store_true", help="lose what is short, rather than backorder it")

    def handle(self, *, as_of: date | None, months: int, lost_sales: bool, step: str, **_: Any) -> None:
        as_of = as_of or timezone.localdate()
        catalogue = with_usual_vendors(load_catalogue(day=as_of), as_of)
        replayer = Replayer(catalogue, as_of, months, step, lost_sales=lost_sales)
        record = replayer.run(*replayer.decisions([{}])[0])
        self.stdout.write(json.dumps(replayer.summary(record, group_rows(catalogue, ""))))
