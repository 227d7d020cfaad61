"""Small random plants, and their needs worked out in plain Python. It shares no code with the product."""

import random
from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil

#: Day 0 is a Monday. The plants close at weekends, and for these days.
SHUTDOWN = range(21, 28)


@dataclass
class Part:
    """One item at one plant."""

    sku: str
    plant: str
    source: str
    lead: int
    on_hand: int
    pieces: bool = True
    working_days: bool = False
    lot: int = 0
    to_order: bool = False
    #: Each is (part, quantity, scrap in per cent).
    bill: list = field(default_factory=list)
    yields: list = field(default_factory=list)
    #: A part that is used up before this one.
    earlier: "Part | None" = None
    sender: "Part | None" = None
    #: Each is (day, quantity).
    booked: list = field(default_factory=list)

    @property
    def key(self):
        return self.sku, self.plant

    def start(self, due):
        def is_open(day):
            return day % 7 < 5 and day not in SHUTDOWN

        if self.working_days:
            return [day for day in range(due - 1, due - 60, -1) if is_open(day)][self.lead - 1]
        return next(day for day in range(due - self.lead, due - 60, -1) if is_open(day))


def plants(seed):
    """Parents come first. A second plant makes the product from a coated part, which the first has a vendor coat."""
    dice = random.Random(seed)

    def part(sku, plant, source, **more):
        made = {"working_days": dice.random() < 0.6, "lot": dice.choice([0, 0, 25])} if source == "make" else {}
        return Part(sku, plant, source, dice.randint(1, 4), dice.choice([0, 0, 17, 60]), **made | more)

    def line(part, *quantities):
        return part, Fraction(dice.choice(quantities)), dice.choice([0, 0, 5, 10])

    old, chips = part("OLD", "P", "buy"), part("CHIPS", "P", "buy", pieces=False)
    steel, screw = part("STEEL", "P", "buy", pieces=False), part("SCREW", "P", "buy", earlier=dice.choice([None, old]))
    blank = part(
        "BLANK",
        "P",
        "make",
        bill=[line(steel, "0.37", "2"), line(screw, "1", "0.25")],
        yields=[(chips, Fraction("0.2"))],
    )
    coated = part("COATED", "P", "buy", bill=[line(blank, "1", "2")])
    sent, motor = part("COATED", "Q", "transfer", sender=coated), part("MOTOR", "Q", "buy")
    product = part("PRODUCT", "Q", "make", bill=[line(sent, "1"), line(motor, "1", "3")], to_order=dice.random() < 0.5)
    for sold in (product, product, product, product, blank, chips):
        sold.booked.append((dice.randint(1, 45), dice.choice([3, 20, 41])))
    return [product, sent, motor, coated, blank, steel, screw, chips, old]


def planned(parts, days=60):
    """Lot for lot or in fixed lots, day by day: each part's orders as (start, due, quantity)."""
    drawn, other, orders = defaultdict(lambda: [0] * days), defaultdict(lambda: [0] * days), defaultdict(list)
    for part in parts:
        for day, quantity in part.booked:
            other[part.key][day] += quantity
        exact, whole, stock, spare = 0, 0, part.on_hand, part.earlier.on_hand if part.earlier else 0
        for day in range(days):
            saved = min(spare, drawn[part.key][day])
            spare, exact = spare - saved, exact + drawn[part.key][day] - saved
            need, whole = (ceil(exact) if part.pieces else exact) - whole, ceil(exact) if part.pieces else exact
            stock -= need + other[part.key][day]
            while stock < 0:
                quantity, start = part.lot or -stock, part.start(day)
                orders[part.key].append((start, day, quantity))
                stock += quantity
                for below, each, scrap in part.bill:
                    drawn[below.key][max(start, 0)] += quantity * each * 100 / (100 - scrap)
                for extra, each in part.yields:
                    other[extra.key][day - min(start, 0)] -= quantity * each
                if part.sender:
                    other[part.sender.key][max(start, 0)] += quantity
    return orders
