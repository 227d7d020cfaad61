"""Recognising our orders among an ERP's, which may have renumbered, split, merged or changed them."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import combinations

OUR_NUMBER = r"[PTW]O-[0-9]+"
#: Lines that agree in all else are surely the same if their dates are no further apart than this.
SURE_DAYS = 7
#: Allows for an ERP whose day is behind ours.
GRACE = timedelta(1)
#: A split or a merge is looked for in up to so many parts, among so many lines nearest in date.
MOST_PARTS, MOST_TRIED = 4, 10


@dataclass(frozen=True)
class Line:
    """A line of a purchase or transfer, or a work order."""

    id: int
    order_id: int
    number: str
    #: The vendor or sending location; 0 for a work order.
    source: int
    item: int
    item_location: int
    quantity: Decimal
    due_on: date
    #: The earliest day on which it is known to have existed.
    since: date
    is_open: bool = True
    cancelled: bool = False
    reference: str = ""
    source_name: str = ""
    place_name: str = ""
    unit_cost: Decimal | None = None
    #: The day on the order, where `due_on` is one that the vendor has confirmed since.
    ordered_for: date | None = None
    date_fixed: bool = False
    #: What came of one that has ended short, where that is known; else 0.
    ended_with: Decimal = Decimal(0)

    @property
    def terms(self) -> tuple[int, int, Decimal, date]:
        """What another number leaves as it was."""
        return self.source, self.item_location, self.quantity, self.ordered_for or self.due_on


@dataclass(frozen=True)
class Pairing:
    ours: tuple[Line, ...]
    theirs: tuple[Line, ...]
    sure: bool = True
    by_reference: bool = False


def numbers_in(reference: str) -> set[str]:
    return set(re.findall(OUR_NUMBER, reference.upper()))


def total(lines: Sequence[Line]) -> Decimal:
    return sum((line.quantity for line in lines), Decimal(0))


def days_apart(ours: Sequence[Line], theirs: Sequence[Line]) -> int:
    """The ERP may have either day of a line that the vendor has confirmed."""
    days = {day for one in ours for day in (one.due_on, one.ordered_for) if day}
    return min(abs((day - other.due_on).days) for day in days for other in theirs)


def by_reference(ours: Sequence[Line], theirs: Sequence[Line]) -> list[Pairing]:
    """Their lines that name our order go with its lines for the same item, at the same location if there are any."""
    by_item, pairings = defaultdict(list), dict[int, Pairing]()
    for line in ours:
        by_item[line.number.split()[0], line.item].append(line)
    for their in theirs:
        named = [line for number in sorted(numbers_in(their.reference)) for line in by_item[number, their.item]]
        named = [line for line in named if line.item_location == their.item_location] or named
        earlier = {pairings[line.id] for line in named if line.id in pairings}
        joined = Pairing(
            tuple(sorted({*named, *(line for one in earlier for line in one.ours)}, key=lambda line: line.id)),
            tuple(sorted({their, *(line for one in earlier for line in one.theirs)}, key=lambda line: line.id)),
            by_reference=True,
        )
        pairings |= dict.fromkeys((line.id for line in joined.ours), joined)
    return list(dict.fromkeys(pairings.values()))


def substitutes(waiting: Sequence[Line], naming: Sequence[Line], paired: Sequence[Pairing]) -> list[Pairing]:
    """Their lines that name our order but none of its items stand for whatever of that order is still unmatched."""
    used = {line.id for one in paired for line in one.ours + one.theirs}
    ours, theirs = defaultdict(list), defaultdict(list)
    for line in (line for line in waiting if line.id not in used):
        ours[line.number].append(line)
    for line in (line for line in naming if line.id not in used):
        for number in numbers_in(line.reference) & ours.keys():
            theirs[number].append(line)
    return [Pairing(tuple(ours[number]), tuple(lines), by_reference=True) for number, lines in theirs.items()]


def renumbered(new: Sequence[Line], gone: Sequence[Line]) -> list[tuple[Line, Line]]:
    """Lines that have gone, each with the new line that only takes its place."""
    left = defaultdict(list)
    for line in gone:
        left[line.terms].append(line)
    return [(left[line.terms].pop(0), line) for line in new if left[line.terms]]


def not_renumbered(new: Sequence[Line], gone: Sequence[Line]) -> list[Line]:
    """Their new lines, without those that only take the place of a line that has gone."""
    successors = {line.id for _, line in renumbered(new, gone)}
    return [line for line in new if line.id not in successors]


def growth(before: Sequence[Line], now: Sequence[Line]) -> list[Line]:
    """What the ERP has added to lines that it had, each as a line that is newer than any."""
    had = {line.id: line.quantity for line in before}
    grown = (line for line in now if line.quantity > had[line.id])
    return [replace(line, quantity=line.quantity - had[line.id], since=date.max) for line in grown]


Options = Iterator[tuple[tuple[Line, ...], tuple[Line, ...]]]
Rule = Callable[[list[Line], list[Line]], Options]


def _could_be(our: Line, their: Line) -> bool:
    return (their.id > our.id or their.since == date.max) and their.since >= our.since - GRACE


def _nearest(line: Line, others: list[Line]) -> list[Line]:
    alike = [one for one in others if one.source == line.source and one.quantity < line.quantity]
    return sorted(alike, key=lambda one: days_apart([line], [one]))[:MOST_TRIED]


def _same(ours: list[Line], theirs: list[Line]) -> Options:
    return (((a,), (b,)) for a in ours for b in theirs if (a.source, a.quantity) == (b.source, b.quantity))


def _split_or_merged(ours: list[Line], theirs: list[Line]) -> Options:
    for size in range(2, MOST_PARTS + 1):
        for our in ours:
            yield from (((our,), p) for p in combinations(_nearest(our, theirs), size) if total(p) == our.quantity)
        for their in theirs:
            yield from ((p, (their,)) for p in combinations(_nearest(their, ours), size) if total(p) == their.quantity)


def _changed(ours: list[Line], theirs: list[Line]) -> Options:
    """The same quantity; half to twice as much, if the source or the week agrees; or more, if both do."""
    for our in ours:
        for their in theirs:
            agreed = (our.source == their.source) + (days_apart([our], [their]) <= SURE_DAYS)
            enough, near = our.quantity <= 2 * their.quantity, their.quantity <= 2 * our.quantity
            if our.quantity == their.quantity or (enough and agreed + near >= 2):
                yield (our,), (their,)


def _part_of(ours: list[Line], theirs: list[Line]) -> Options:
    """Any quantity, but from the same source and for the very same day."""
    return (((a,), (b,)) for a in ours for b in theirs if (a.source, a.due_on) == (b.source, b.due_on))


def by_likeness(
    ours: Sequence[Line], theirs: Sequence[Line], only_if_sure: Collection[int] = (), earlier: Collection[int] = ()
) -> list[Pairing]:
    """Each item-location's best matches first.

    Our lines in `only_if_sure` take no guess. Their lines in `earlier` can only be a part, beside one that is new.
    """
    groups: dict[int, tuple[list[Line], list[Line]]] = defaultdict(lambda: ([], []))
    for side, lines in enumerate((ours, theirs)):
        for line in lines:
            groups[line.item_location][side].append(line)
    rounds: list[tuple[Rule, bool]] = [
        (_same, True),
        (_split_or_merged, True),
        (_same, False),
        (_split_or_merged, False),
        (_changed, False),
        (_part_of, False),
    ]
    found, used = [], set[int]()
    for own, other in groups.values():
        for rule, sure in rounds if own and other else ():
            own = [line for line in own if line.id not in used and (sure or line.id not in only_if_sure)]
            options = rule(own, [line for line in other if line.id not in used])
            for a, b in sorted(options, key=lambda one: (days_apart(*one), abs(total(one[0]) - total(one[1])))):
                ids = {line.id for line in a + b}
                possible = all(_could_be(our, their) for our in a for their in b)
                possible &= any(their.id not in earlier for their in b)
                if possible and not ids & used and (not sure or days_apart(a, b) <= SURE_DAYS):
                    used |= ids
                    found.append(Pairing(a, b, sure))
    return found
