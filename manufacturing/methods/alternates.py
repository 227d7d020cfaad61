"""Meeting parents' needs for a component from the spare stock of its alternates."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import floor

from common.methods.arrays import Floats
from inventory.methods.projection import DUST


@dataclass(frozen=True)
class Choice:
    """A part that may stand in for the component, `ratio` of it for one."""

    part: int
    ratio: float
    #: It goes before the component; otherwise it is taken only as far as that is short.
    use_up: bool


def stand_ins(
    component: int, day: int, quantity: float, choices: Sequence[Choice], balance: Mapping[int, Floats], whole: bool
) -> Iterator[tuple[Choice, float, float]]:
    """For one need: each choice that is taken, how many of it, and how many of the component that saves.

    `balance` has each part's stock at the end of every day, with all needs and no new orders; it is kept up to date.
    An alternate gives only what none of its own later needs would miss. Choices are in the order of trying.
    """
    for choice in choices:
        can_save = balance[choice.part][day:].min() / choice.ratio
        # Three of a part, of which two replace one piece, save one piece and not one and a half.
        can_save = floor(can_save + DUST) if whole and choice.ratio != 1 else can_save
        if (saved := min(quantity if choice.use_up else min(quantity, -balance[component][day]), can_save)) > DUST:
            balance[choice.part][day:] -= saved * choice.ratio
            balance[component][day:] += saved
            quantity -= saved
            yield choice, saved * choice.ratio, saved
