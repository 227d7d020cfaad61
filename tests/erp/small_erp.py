"""A small, careless ERP. It shares no code with the product, and knows the truth."""

import random
from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

#: Each item's mean daily demand and lead time.
ITEMS = {"A": (6, 7), "B": (2, 14), "C": (15, 5), "D": (4, 10), "E": (9, 3)}


@dataclass
class Open:
    number: str
    sku: str
    quantity: int
    due: date
    arrives: date
    reference: str
    ordered: date
    received: int = 0
    listed: bool = False


class SmallErp:
    def __init__(self, seed, start):
        self.dice, self.draws, self.today = random.Random(seed), np.random.default_rng(seed), start
        self.stock = {sku: rate * (lead + 8) for sku, (rate, lead) in ITEMS.items()}
        self.orders, self.numbers, self.seen = [], iter(range(4500, 10**6)), Counter()
        self.sales = {(sku, start - timedelta(back)): self.demand(sku) for sku in ITEMS for back in range(1, 731)}
        self.asked, self.filled, self.done = 0, 0, []

    def demand(self, sku):
        return int(self.draws.poisson(ITEMS[sku][0]))

    def take(self, rows):
        """Renumber every order, drop half of the references, and now and then split a line or move its date."""
        for ours in {row["order"] for row in rows}:
            self.seen[ours] += 1
        for row in rows:
            quantity, due = int(row["quantity"]), date.fromisoformat(row["due_on"])
            due += timedelta(self.dice.choice([0, 0, 0, 1]))
            reference = row["order"] if sum(map(ord, row["order"])) % 2 else ""
            parts = [quantity // 2, quantity - quantity // 2] if self.dice.random() < 0.15 else [quantity]
            for part in parts:
                arrives = due + timedelta(self.dice.choice([0, 0, 0, 0, 0, 2]))
                self.orders.append(Open(str(next(self.numbers)), row["sku"], part, due, arrives, reference, self.today))

    def work_a_day(self):
        for order in [order for order in self.orders if order.arrives <= self.today]:
            left = order.quantity - order.received
            comes = left // 2 if self.dice.random() < 0.25 else left
            order.received, order.arrives = order.received + comes, self.today + timedelta(2)
            self.stock[order.sku] += comes
        self.done += [(order, self.today) for order in self.orders if order.received == order.quantity]
        self.orders = [order for order in self.orders if order.received < order.quantity]
        for sku in ITEMS:
            sold = self.sales[sku, self.today] = self.demand(sku)
            self.asked, self.filled = self.asked + sold, self.filled + min(sold, max(self.stock[sku], 0))
            self.stock[sku] -= sold
        self.today += timedelta(1)

    def meddle(self):
        """With orders that it has already listed."""
        listed = [order for order in self.orders if order.listed]
        if listed and self.dice.random() < 0.04:
            self.orders.remove(self.dice.choice(listed))
        if listed and self.dice.random() < 0.1:
            self.dice.choice(listed).number = str(next(self.numbers))

    def on_order(self):
        found = Counter()
        for order in self.orders:
            found[order.sku] += order.quantity - order.received
        return found

    def files(self, days_of_sales=20):
        sales = ((sku, day, n) for (sku, day), n in self.sales.items() if (self.today - day).days <= days_of_sales)
        listed = [
            *((order, "") for order in self.orders),
            *(one for one in self.done if (self.today - one[1]).days < 9),
        ]
        orders = (
            f"{o.number},V,{o.sku},MAIN,{o.quantity},{o.due},{o.received},{o.reference},{o.ordered},{on}"
            for o, on in listed
        )
        header = "order,vendor,sku,location,quantity,due_on,received_quantity,reference,ordered_on,received_on"
        return {
            "stock": "\n".join(["sku,location,on_hand", *(f"{sku},MAIN,{n}" for sku, n in self.stock.items())]),
            "demand": "\n".join(["sku,location,date,quantity", *(f"{sku},MAIN,{day},{n}" for sku, day, n in sales)]),
            "purchase_orders": "\n".join([header, *orders]),
        }
