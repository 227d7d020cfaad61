import json
import math
from argparse import ArgumentParser, ArgumentTypeError
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any

from assembly.models import Line
from assembly.planning.solving import DEFAULT_SECONDS, Goal
from assembly.services.balances import balance_now
from common.management import base
from common.methods.errors import Refused


def _decimal(text: str) -> Decimal:
    try:
        return Decimal(text)
    except InvalidOperation:
        raise ArgumentTypeError(f"{text!r} is not a number; write it as 8.2") from None


def _number(value: Fraction) -> int | float:
    return math.floor(value) if value.denominator == 1 else float(value)


class Command(base.Command):
    help = "Balance an assembly line, keep the result as a trial, and print it as JSON."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("line", metavar="LINE")
        goal = parser.add_mutually_exclusive_group(required=True)
        goal.add_argument("--cycle-time", type=_decimal, metavar="C", help="find the fewest stations for this cycle")
        goal.add_argument("--stations", type=int, metavar="N", help="find the shortest cycle for this many stations")
        parser.add_argument(
            "--seconds", type=float, default=DEFAULT_SECONDS, metavar="S", help="the longest to search (%(default)s)"
        )

    def handle(self, *, line: str, cycle_time: Decimal | None, stations: int | None, seconds: float, **_: Any) -> None:
        lines = {own.code.casefold(): own for own in Line.objects.all()}
        if (found := lines.get(line.strip().casefold())) is None:
            raise Refused(f"There is no assembly line {line!r}. Import its elements as the table assembly_tasks.")
        review = balance_now(user=None, line=found, goal=Goal(cycle_time, stations), seconds=seconds)
        measures, bound = review.measures, review.bound
        assert measures is not None and bound is not None
        result = {
            "stations": review.codes,
            "cycle_time": _number(review.cycle),
            "lower_bound": _number(bound),
            "optimal": review.optimal,
            "loads": [_number(load) for load in review.loads],
            "efficiency": float(measures.efficiency),
            "output_per_shift": float(measures.output),
        }
        self.stdout.write(json.dumps(result))
