"""Small random companies, and their stock worked out day by day in plain Python. It shares no code with the product."""

import random
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import timedelta

WINDOW, DOUBT = 7, 60


@dataclass
class Place:
    """One item at one location."""

    sku: str
    location: str
    lead: int
    planning: str
    on_hand: int
    daily: int
    settings: dict
    supplier: "Place | None" = None
    bill: list = field(default_factory=list)
    #: Each is (day, quantity).
    booked: list = field(default_factory=list)
    on_order: list = field(default_factory=list)
    multiple: int = 0

    @property
    def key(self):
        return self.sku, self.location

    @property
    def cumulative_lead(self):
        return self.lead + max(
            (one.cumulative_lead for one in [self.supplier, *(p for p, _ in self.bill)] if one), default=0
        )


def company(seed):
    """Parts, an assembly and a product at a plant, which supplies a centre, which supplies a shop."""
    dice, places = random.Random(seed), []
    transit = {"DC": dice.randint(1, 3), "SHOP": dice.randint(1, 2)}

    def place(sku, location, lead, sold, **links):
        daily, planning = dice.choice([0, 2, 5]) * sold, dice.choice(["order_point", "mrp"])
        settings = {
            "safety_stock": dice.choice([0, 10]),
            "quantity_method": "fixed",
            "quantity_parameter": dice.choice([1, 30]),
        }
        places.append(new := Place(sku, location, lead, planning, dice.choice([0, 25, 120]), daily, settings, **links))
        for _ in range(dice.randint(0, 3) * sold):
            new.booked.append((dice.choice([-3, *range(30), 90, 200]), dice.choice([4, 30, 300])))
        return new

    parts = [place(f"PART{n}", "P", dice.randint(1, 5), dice.random() < 0.5) for n in range(3)]
    for part in parts:
        part.multiple = dice.choice([0, 12])
        part.on_order = [
            (dice.choice([-200, -5, 2, 12, 150]), dice.choice([24, 240])) for _ in range(dice.randint(0, 2))
        ]
    assembly = place("ASSEMBLY", "P", dice.randint(1, 3), False, bill=[(parts[0], 2), (parts[1], 1)])
    product = place("PRODUCT", "P", dice.randint(1, 3), True, bill=[(assembly, 1), (parts[0], 1)])
    for top in (product, parts[2]):
        for location in ["DC", "SHOP"][: dice.randint(0, 2)]:
            top = place(top.sku, location, transit[location], True, supplier=top)
    return places, transit


def forecast_left(place, today, days):
    """Each order takes the nearest days' forecast, in its own month or within the window."""
    left, wanted = [float(place.daily)] * days, defaultdict(float)
    for due, quantity in place.booked:
        wanted[due] += quantity
    for distance in range(32):
        for sign in (-1, 1):
            for due in wanted:
                at = due + sign * distance
                same_month = (today + timedelta(at)).month == (today + timedelta(due)).month
                if 0 <= at < days and (same_month or distance <= WINDOW):
                    taken = min(wanted[due], left[at])
                    wanted[due], left[at] = wanted[due] - taken, left[at] - taken
    return left


def demands(places, new_orders, today, days):
    """By place and day. `new_orders` are each place's (start, due, quantity)."""
    needs = {place.key: forecast_left(place, today, days + 40) for place in places}
    for place in places:
        for due, quantity in place.booked:
            needs[place.key][max(due, 0)] += quantity
        for start, _, quantity in new_orders[place.key]:
            for source, each in [(place.supplier, 1)] if place.supplier else place.bill:
                if start < days:
                    needs[source.key][max(start, 0)] += quantity * each
    return {key: daily[:days] for key, daily in needs.items()}


def balances(place, needs, receipts):
    stock, found = place.on_hand, []
    for day, need in enumerate(needs):
        stock += sum(quantity for due, quantity in receipts if max(due, 0) == day) - need
        found.append(stock)
    return found


def counted(place):
    return [(due, quantity) for due, quantity in place.on_order if due >= -DOUBT]
