from argparse import ArgumentParser
from datetime import date
from typing import Any

from common.management import base
from common.services.runs import run_now
from fillrate import plan


class Command(base.Command):
    help = "Forecast, set policies, run MRP and propose orders."
    creates = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--as-of", type=base.iso_date, metavar="DATE", help="today by default")
        parser.add_argument("--horizon", type=int, default=plan.HORIZON, metavar="MONTHS")
        parser.add_argument("--only", choices=plan.STEPS, action="append", metavar="STEP", help=", ".join(plan.STEPS))
        parser.add_argument("--changes", action="store_true", help="only the items touched since the last plan")

    def handle(self, *, as_of: date | None, horizon: int, only: list[str] | None, changes: bool, **_: Any) -> None:
        run = run_now(
            user=None, echo=self.note, **plan.request(as_of=as_of, horizon=horizon, steps=only, changes=changes)
        )
        for warning in run.warnings:
            self.note(f"Warning: {warning}")
        self.stdout.write(run.outcome)
