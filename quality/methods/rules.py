"""Run rules. A rule marks the point that completes its pattern, and every point that carries it on."""

import numpy as np

from common.methods.arrays import Bools, Floats
from quality.methods.shewhart import Limits

RULE_SETS = {
    "limits": ("beyond_limits",),
    "western_electric": ("beyond_limits", "two_of_three", "four_of_five", "eight_one_side"),
    "nelson": (
        "beyond_limits", "nine_one_side", "six_trending", "fourteen_alternating",
        "two_of_three", "four_of_five", "fifteen_within", "eight_outside",
    ),
}  # fmt: skip

#: Every signal in words. `{side}` is above or below, `{way}` rising or falling.
WORDS = {
    "beyond_limits": "The point is {side} the control limits: something unusual has happened to the process.",
    "two_of_three": "Two of the last three points are more than two sigma {side} the centre line: a shift is likely.",
    "four_of_five": "Four of the last five points are more than one sigma {side} the centre line: "
    "a small shift is likely.",
    "eight_one_side": "Eight points in a row are {side} the centre line: the process has settled at a new level.",
    "nine_one_side": "Nine points in a row are {side} the centre line: the process has settled at a new level.",
    "six_trending": "Six points in a row are steadily {way}: look for wear, warming up or a drifting gauge.",
    "fourteen_alternating": "Fourteen points in a row go up and down in turn: "
    "look for over-adjustment, or two sources used in turn.",
    "fifteen_within": "Fifteen points in a row are within one sigma of the centre line: "
    "the limits may be too wide, or each subgroup may mix different sources.",
    "eight_outside": "Eight points in a row are more than one sigma from the centre line, on both sides: "
    "two processes may be mixed.",
    "spread": "The spread is {side} its control limits: the variation itself has changed.",
    "ewma": "The weighted moving average (EWMA) is {side} its limits: a small shift has lasted.",
    "cusum": "The cumulative sum (CUSUM) has passed its limit {side} the centre line: a small shift has lasted.",
}


def explain(rule: str, high: bool) -> str:
    return WORDS[rule].format(side="above" if high else "below", way="rising" if high else "falling")


def _among_last(flags: Bools, span: int) -> Floats:
    sums = np.cumsum(flags, dtype=float)
    return sums - np.concatenate([np.zeros(span), sums])[: len(sums)]


def _most(flags: Bools, needed: int, span: int) -> Bools:
    return flags & (_among_last(flags, span) >= needed)


def apply_rules(values: Floats, limits: Limits, rule_set: str) -> dict[str, tuple[Bools, Bools]]:
    """For each rule of the set, the points that break it on the high side and on the low side."""
    zone = [limits.beyond(values, errors) for errors in range(4)]
    step = np.diff(values, prepend=np.nan)
    step[np.abs(step) <= 1e-13 * np.abs(values)] = 0
    turn = step * np.concatenate([[np.nan], step])[: len(step)] < 0
    outside, never = zone[1][0] | zone[1][1], np.zeros(len(values), dtype=bool)
    both_sides = (_among_last(zone[1][0], 8) > 0) & (_among_last(zone[1][1], 8) > 0)

    def each_side(sides: tuple[Bools, Bools], needed: int, span: int) -> tuple[Bools, Bools]:
        return _most(sides[0], needed, span), _most(sides[1], needed, span)

    found = {
        "beyond_limits": zone[3],
        "two_of_three": each_side(zone[2], 2, 3),
        "four_of_five": each_side(zone[1], 4, 5),
        "eight_one_side": each_side(zone[0], 8, 8),
        "nine_one_side": each_side(zone[0], 9, 9),
        # Six points make five steps; fourteen make twelve turns.
        "six_trending": each_side((step > 0, step < 0), 5, 5),
        "fourteen_alternating": (_most(turn, 12, 12), never),
        "fifteen_within": (_most(~outside & (limits.error > 0), 15, 15), never),
        "eight_outside": (_most(outside, 8, 8) & both_sides, never),
    }
    return {rule: found[rule] for rule in RULE_SETS[rule_set]}
