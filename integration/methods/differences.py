"""An order in words, and what the ERP has made of it."""

from collections.abc import Sequence

from common.methods.amounts import exact
from common.methods.wording import counted, dated
from integration.methods.matching import Line, Pairing, total


def numbers(lines: Sequence[Line]) -> str:
    return " and ".join(dict.fromkeys(line.number for line in lines))


def described(lines: Sequence[Line]) -> str:
    return " and ".join(f"{exact(line.quantity)} for {dated(line.due_on)}" for line in lines)


def differences(pairing: Pairing) -> list[str]:
    """Another number alone is no difference."""
    ours, theirs, found = pairing.ours, pairing.theirs, []
    if total(ours) != total(theirs) or {line.due_on for line in ours} != {line.due_on for line in theirs}:
        found.append(f"{described(theirs)}, not {described(ours)}")
    for words, name in (("from", "source_name"), ("as", "place_name")):
        if other := {getattr(line, name) for line in theirs} - {getattr(line, name) for line in ours}:
            found.append(f"{words} {min(other)}, not {getattr(ours[0], name)}")
    our_price, their_price = ours[0].unit_cost, theirs[0].unit_cost
    if our_price and their_price and abs(their_price / our_price - 1) * 200 > 1:
        found.append(f"at {exact(their_price)}, not {exact(our_price)}")
    if all(line.cancelled for line in theirs):
        found.append("cancelled")
    return found + ended_short(theirs)


def ended_short(lines: Sequence[Line]) -> list[str]:
    return [f"it ended with {exact(line.ended_with)} of {exact(line.quantity)}" for line in lines if line.ended_with]


def contents(lines: Sequence[Line]) -> str:
    first, more = lines[0], f" and {counted(len(lines) - 1, 'more line')}" * (len(lines) > 1)
    return f"{exact(first.quantity)} of {first.place_name}{more}{first.source_name and f', from {first.source_name}'}"
