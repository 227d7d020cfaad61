"""The measures of a line. Times are exact fractions of any one unit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction


def operators_needed(work_content: Fraction, units: Fraction, shift: Fraction) -> Fraction:
    """Return work content × units / shift time. Rounded up it is a lower bound: only a balance shows the need."""
    return work_content * units / shift


@dataclass(frozen=True)
class Measures:
    #: The longest station, which sets the pace.
    cycle: Fraction
    average: Fraction
    #: Average station time / cycle.
    efficiency: Fraction
    #: Shift time / cycle.
    output: Fraction
    #: The root of the summed squares of the stations' idle times; 0 is perfectly even.
    smoothness: float


def line_measures(loads: Sequence[Fraction], shift: Fraction) -> Measures:
    """At least one load must be above zero."""
    cycle, average = max(loads), Fraction(sum(loads), len(loads))
    return Measures(
        cycle, average, average / cycle, shift / cycle, math.sqrt(sum((cycle - load) ** 2 for load in loads))
    )
