"""MRP as a plain loop, and a way to give the kernel the same plant."""

import math
from collections import defaultdict

import numpy as np

from manufacturing.methods.lot_sizing import Lots
from manufacturing.methods.mrp import PAST_DAYS, Links, Orders, Plant, last_open_days


def plain_mrp(needs, stock, lead, bills, safety, minimum, multiple):
    """Items are numbered so that parents come first. Day 0 is a Monday, and weekends are closed.

    It is the benchmark's baseline too, so look-ups and calls are kept out of its inner loops.
    """
    needs, orders = [defaultdict(float, need) for need in needs], []
    for item, need in enumerate(needs):
        balance, least, step, lead_time = stock[item] - safety[item], minimum[item], multiple[item], lead[item]
        parts = [(needs[part], usage) for part, usage in bills[item]]
        for day in sorted({0, *need}):
            balance -= need[day]
            if balance < -1e-6:
                quantity = -balance if -balance > least else least
                if step:
                    quantity = math.ceil(quantity / step - 1e-9) * step
                balance += quantity
                start = day - lead_time
                if start % 7 > 4:
                    start -= start % 7 - 4
                orders.append((item, day, start, quantity))
                wanted = start if start > 0 else 0
                for part_needs, usage in parts:
                    part_needs[wanted] += quantity * usage
    return orders


def as_plant(needs, stock, lead, bills, safety, minimum, multiple, days):
    size, independent = len(needs), np.zeros((len(needs), days))
    for item, need in enumerate(needs):
        independent[item, list(need)] = list(need.values())
    parent, part, usage = map(
        np.array, zip(*((item, *line) for item, bill in enumerate(bills) for line in bill), strict=True)
    )
    zeros, none = np.zeros(size), np.zeros(0, int)
    return Plant(
        independent=independent,
        supply=np.array(stock, float),
        planned=np.ones(size, bool),
        lead_time=np.array(lead),
        calendar=np.zeros(size, int),
        open_day=last_open_days((np.arange(-PAST_DAYS, days) % 7 < 5)[None]),
        lots=Lots(
            np.full(size, "lot_for_lot"),
            zeros,
            zeros,
            zeros,
            *(np.array(one, float) for one in (safety, minimum, multiple)),
            zeros,
        ),
        links=Links(parent, part, usage.astype(float), np.full(len(part), -days), np.full(len(part), days)),
        fixed=Orders(none, none, none, np.zeros(0), none),
        firm_weeks=np.zeros((0, 3), int),
    )
