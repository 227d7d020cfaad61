import json
from argparse import ArgumentParser
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder

from common.management import base
from common.services.runs import run_now
from manufacturing.methods.finite.shop import TARDINESS
from manufacturing.models.shop_schedules import OBJECTIVES
from manufacturing.services import shop_runs


class Command(base.Command):
    help = "Schedule open work orders on the work centres' machines, publish that, and print its figures as JSON."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--as-of", type=base.iso_date, metavar="DATE", help="from the start of that day; by default from now")
        add("--seconds", type=float, default=shop_runs.SECONDS, metavar="S", help="%(default)s by default")
        add("--objective", choices=list(OBJECTIVES), default=TARDINESS)
        add("--horizon", type=int, default=0, metavar="DAYS", help="also planned orders that start within so many days")
        add(
            "--steady", type=int, default=shop_runs.STEADY_DAYS, metavar="DAYS", help="working days to keep; 0 for none"
        )
        add("--draft", action="store_true", help="keep it as a draft")

    def handle(self, *, horizon: int, steady: int, draft: bool, **options: Any) -> None:
        asked = {name: options[name] for name in ("as_of", "seconds", "objective")}
        request = shop_runs.request(**asked, horizon_days=horizon, steady_days=steady, publish=not draft)
        run = run_now(user=None, **request)
        for warning in run.warnings:
            self.note(f"Warning: {warning}")
        result = {name: value for name, value in run.result.items() if name != "url"}
        self.stdout.write(json.dumps(result, indent=2, cls=DjangoJSONEncoder))
