"""The M/M/N queue: random arrivals, random service times and one line."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count


@dataclass(frozen=True)
class Staffing:
    servers: int
    #: The chance of not waiting: one less Erlang C.
    service_level: float
    utilisation: float
    #: The mean wait, in service times.
    wait: float


def staffings(load: float) -> Iterator[Staffing]:
    """Every number of servers that keeps up with `load` (arrival rate x service time), fewest first.

    Erlang B's recursion, B(n) = load B(n-1) / (n + load B(n-1)), never overflows as powers and factorials do.
    """
    blocked = 1.0
    for servers in count(1):
        blocked = load * blocked / (servers + load * blocked)
        if servers > load:
            waits = servers * blocked / (servers - load * (1 - blocked))
            yield Staffing(servers, 1 - waits, load / servers, waits / (servers - load))


def servers_needed(load: float, service_level: float) -> Staffing:
    return next(one for one in staffings(load) if one.service_level >= service_level - 1e-12)
