"""Moving one item's excess to where it is short."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import asin, ceil, cos, floor, radians, sin, sqrt

EARTH_RADIUS_KM = 6371.0


@dataclass(frozen=True)
class Move:
    sender: int
    receiver: int
    packs: int


def great_circle_km(start: tuple[float, float], end: tuple[float, float]) -> float:
    """The haversine distance between two (latitude, longitude) points in degrees."""
    lat1, lon1, lat2, lon2 = map(radians, (*start, *end))
    chord = sin((lat2 - lat1) / 2) ** 2 + cos(lat1) * cos(lat2) * sin((lon2 - lon1) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * asin(min(sqrt(chord), 1))


def rebalance(
    short: Mapping[int, float], spare: Mapping[int, float], distance: Callable[[int, int], float | None], pack: float
) -> list[Move]:
    """Fill each shortage, in the order given, from the nearest senders. A distance of `None` bars the pair.

    Senders give whole packs within their spare stock; a receiver's need is rounded up to whole packs.
    """
    left = {sender: floor(quantity / pack + 1e-9) for sender, quantity in spare.items()}
    moves = []
    for receiver, need in short.items():
        wanted = ceil(need / pack - 1e-9)
        near = [(km, -left[s], s) for s in left if s != receiver and (km := distance(s, receiver)) is not None]
        for *_, sender in sorted(near):
            if (packs := min(wanted, left[sender])) > 0:
                moves.append(Move(sender, receiver, packs))
                left[sender] -= packs
                wanted -= packs
    return moves
